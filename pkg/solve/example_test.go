package solve_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/solve"
)

func ExampleDay() {
	d, err := day.Parse([]byte(`{
		"sites": [{"id": "L"}, {"id": "A"}, {"id": "B"}],
		"labs": [{"id": "lab", "site": "L"}],
		"drivers": [{"id": "d1"}],
		"requests": [
			{"id": "r1", "site": "A", "ready": "09:00"},
			{"id": "r2", "site": "B", "ready": "09:00", "priority": "stat"}
		],
		"travel": {"minutes": [[0, 10, 30], [10, 0, 35], [30, 35, 0]]}
	}`), time.Now())
	if err != nil {
		log.Fatal(err)
	}
	plan, err := solve.Day(context.Background(), d, solve.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(plan.Status, plan.Objective)
	for _, trip := range plan.Tours[0].Trips {
		fmt.Println(trip.Stops[0].Requests, "at the lab by", trip.ArriveAt.Format("15:04"))
	}
	// Output:
	// optimal 350
	// [r2] at the lab by 09:30
	// [r1] at the lab by 09:50
}
