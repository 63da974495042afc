package check_test

import (
	"fmt"
	"log"
	"time"

	"github.com/labroute/labroute/pkg/check"
	"github.com/labroute/labroute/pkg/day"
)

func ExamplePlan() {
	d, err := day.Parse([]byte(`{
		"sites": [{"id": "L"}, {"id": "A"}],
		"labs": [{"id": "main", "site": "L"}],
		"drivers": [{"id": "d1"}],
		"requests": [{"id": "r1", "site": "A", "ready": "09:00", "due": "09:30"}],
		"travel": {"minutes": [[0, 10], [10, 0]]}
	}`), time.Date(2026, 12, 21, 0, 0, 0, 0, time.UTC))
	if err != nil {
		log.Fatal(err)
	}
	p := day.NewPlan(d)
	p.Objective = 45
	p.Tours = []day.Tour{{Driver: "d1", Trips: []day.Trip{{
		DepartMin: 565, ArriveMin: 585,
		Stops: []day.Stop{{Site: "A", ArriveMin: 575, LeaveMin: 575, Requests: []string{"r1"}}},
	}}}}
	for _, v := range check.Plan(d, p) {
		fmt.Println(v.Rule, "at", v.Place)
		fmt.Println(v.Message)
	}
	// Output:
	// late_pickup at tours[0].trips[0].stops[0].requests[0]
	// request "r1" is picked up at 09:35 (minute 575), 5 min after it is due at 09:30 (minute 570)
}
