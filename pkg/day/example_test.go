package day_test

import (
	"fmt"
	"log"
	"time"

	"github.com/labroute/labroute/pkg/day"
)

func ExampleParse() {
	d, err := day.Parse([]byte(`{
		"date": "2026-12-21", "timezone": "Europe/London",
		"sites": [{"id": "L", "lat": 53.462, "lon": -2.228}, {"id": "A", "lat": 53.478, "lon": -2.236}],
		"labs": [{"id": "main", "site": "L"}],
		"drivers": [{"id": "d1"}],
		"requests": [{"id": "r1", "site": "A", "ready": "09:00", "priority": "stat"}]
	}`), time.Now())
	if err != nil {
		log.Fatal(err)
	}
	clock, err := d.Clock()
	if err != nil {
		log.Fatal(err)
	}
	q := d.Requests[0]
	fmt.Println(q.ID, "is ready at minute", clock.Minutes(q.Ready, 0), "and weighs", d.Weight(q.Priority))
	minutes, source := d.TravelMinutes()
	fmt.Printf("%.1f minutes away, by %s\n", minutes[0][1], source)
	// Output:
	// r1 is ready at minute 540 and weighs 10
	// 4.8 minutes away, by estimate
}

func ExampleFaults() {
	_, err := day.ParseRequests([]byte(`{"requests": [{"id": 7, "site": "A", "redy": "09:00"}]}`))
	fmt.Println(err)
	// Output:
	// requests[0].id: expected a string, found a number
	// requests[0]: unknown key "redy"; did you mean "ready"?
}
