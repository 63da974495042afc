package day

// Replanning tunes how a published plan is changed. A nil field has its default.
type Replanning struct {
	// MovePriceMinutes is what a new plan must gain, in minutes of the
	// objective, for each published request that it gives to another driver.
	MovePriceMinutes *float64 `json:"move_price_minutes,omitempty"`
	// NotReadyMinutes puts off a request that a driver found not ready, unless
	// the driver says when it will be.
	NotReadyMinutes *float64 `json:"not_ready_minutes,omitempty"`
	// AtRiskMinutes is the margin to a limit below which a delayed request is
	// at risk.
	AtRiskMinutes *float64 `json:"at_risk_minutes,omitempty"`
}

// MovePrice returns MovePriceMinutes, which is 10 by default.
func (p Replanning) MovePrice() float64 { return valueOr(p.MovePriceMinutes, 10) }

// NotReady returns NotReadyMinutes, which is 30 by default.
func (p Replanning) NotReady() float64 { return valueOr(p.NotReadyMinutes, 30) }

// AtRisk returns AtRiskMinutes, which is 5 by default.
func (p Replanning) AtRisk() float64 { return valueOr(p.AtRiskMinutes, 5) }

func valueOr(value *float64, ifNil float64) float64 {
	if value == nil {
		return ifNil
	}
	return *value
}

func (r *reader) replanning() (p Replanning) {
	r.object(
		field{"move_price_minutes", func() { p.MovePriceMinutes = r.optionalNumber() }},
		field{"not_ready_minutes", func() { p.NotReadyMinutes = r.optionalNumber() }},
		field{"at_risk_minutes", func() { p.AtRiskMinutes = r.optionalNumber() }},
	)
	return p
}

func (v *validator) checkReplanning(p Replanning) {
	v.duration(pathOf("replanning", "move_price_minutes"), p.MovePrice())
	v.duration(pathOf("replanning", "not_ready_minutes"), p.NotReady())
	v.duration(pathOf("replanning", "at_risk_minutes"), p.AtRisk())
}
