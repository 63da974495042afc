package timetable_test

import (
	"testing"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/render/timetable"
)

func TestADayUnderWay(t *testing.T) {
	d, p := sample(t)
	p.NowMin = new(1415.0)
	first := &p.Tours[0].Trips[0]
	second := &p.Tours[0].Trips[1]
	first.State, first.Stops[0].State = day.Done, day.Done
	second.State, second.Stops[0].State = day.UnderWay, day.UnderWay
	second.Stops[0].Late = []day.Miss{
		{Request: "r3", Limit: "due", Minutes: 0.2},
		{Request: "r3", Limit: "deliver_by", Minutes: 12},
	}
	second.Late = []day.Miss{{Limit: "closes", Minutes: 70}}
	const tour = `
  Trip  Arrive   Leave  Site      Requests       Status
  1              08:50  Lab                      done
        09:00    09:00  中央病院  r1 (STAT), r2  done
        09:10           Lab       deliver 2      done
  2              23:30  Lab                      under way
        23:50    23:50  B         r3             under way
                                                 LATE: r3 1 min late for pickup
                                                 LATE: r3 12 min late at the lab
        00:10+1         Lab       deliver 1      LATE: 1 h 10 min after the lab closes
`
	wantParts(t, planText(t, d, p), "how it stands at 23:35.", tour)
	wantParts(t, tourText(t, d, p.Tours[0]), tour)
}

func TestALimitFromALaterReleaseIsNamed(t *testing.T) {
	if got := timetable.Late(day.Miss{Limit: "break\x1b", Minutes: 3}); got != `3 min past break\x1b` {
		t.Errorf("got %q", got)
	}
}
