// Subscriber follows one driver's tour on NATS, with that driver's token.
//
//	LABROUTE_TOKEN=lrd_… go run ./docs/examples/subscriber nats://127.0.0.1:4222 default 2027-03-01 van-1
//
// Give the ids as they stand in a subject: "van 1" is van%201.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"log"
	"os"
	"time"

	"github.com/nats-io/nats.go"
)

type tour struct {
	Version int
	Trips   []struct {
		Stops []struct {
			Site     string
			ArriveAt time.Time `json:"arrive_at"`
		}
	}
}

func main() {
	if len(os.Args) != 5 {
		log.Fatal("usage: subscriber URL NETWORK DATE DRIVER")
	}
	log.Fatal(follow(os.Args[1], os.Args[2], os.Args[3], os.Args[4]))
}

func follow(url, network, date, driver string) error {
	tail := network + "." + date + "." + driver
	messages := make(chan *nats.Msg, 64)
	closed := make(chan struct{})
	// Tours that are sent while we are away are not kept for us, so ask on every connect.
	askForNewest := func(conn *nats.Conn) {
		for !conn.IsClosed() {
			if answer, err := conn.Request("labroute.newest.tours."+tail, nil, 5*time.Second); err == nil {
				messages <- answer
				return
			}
			time.Sleep(time.Second)
		}
	}
	conn, err := nats.Connect(url, nats.Token(os.Getenv("LABROUTE_TOKEN")),
		nats.CustomInboxPrefix("_INBOX.driver."+network+"."+driver), nats.MaxReconnects(-1),
		nats.ReconnectHandler(func(conn *nats.Conn) { go askForNewest(conn) }),
		nats.ClosedHandler(func(*nats.Conn) { close(closed) }))
	if err != nil {
		return err
	}
	defer conn.Close()
	if _, err := conn.ChanSubscribe("labroute.tours."+tail, messages); err != nil {
		return err
	}
	go askForNewest(conn)

	// A cluster node that dies can store a tour without sending it.
	for shown, now := 0, time.Tick(10*time.Second); ; {
		select {
		case <-now:
			if conn.IsConnected() {
				go askForNewest(conn)
			}
		case <-closed:
			return errors.Join(errors.New("the connection is closed"), conn.LastError())
		case message := <-messages:
			var t tour // "no tour yet" has no version
			if json.Unmarshal(message.Data, &t) != nil || t.Version <= shown {
				continue
			}
			shown = t.Version
			fmt.Println("tour version", t.Version)
			for i, trip := range t.Trips {
				for _, stop := range trip.Stops {
					fmt.Printf("  trip %d  %s  %q\n", i+1, stop.ArriveAt.Format("15:04"), stop.Site)
				}
			}
		}
	}
}
