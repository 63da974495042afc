package vrpfile_test

import (
	"fmt"
	"log"

	"github.com/labroute/labroute/pkg/vrpfile"
)

func ExampleRead() {
	const solomon = `
CUST NO.  XCOORD.  YCOORD.  DEMAND  READY TIME  DUE DATE  SERVICE TIME
    0        0        0        0         0         600          0
    1       30       40        5        60         120         10
    2       10       10        5        90         300         10
`
	d, err := vrpfile.Read([]byte(solomon), vrpfile.Options{Requests: 1, Drivers: 3})
	if err != nil {
		log.Fatal(err)
	}
	for _, q := range d.Requests {
		fmt.Println(q.ID, "from", q.Ready, "to", q.Due)
	}
	fmt.Println(len(d.Drivers), "drivers;", d.Travel.Minutes[0][1], "minutes away")
	// Output:
	// r1 from 60 to 120
	// 3 drivers; 50 minutes away
}
