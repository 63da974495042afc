package check

// Violation is one broken rule.
type Violation struct {
	Rule Rule `json:"rule"`
	// Place is the path to the value in the plan's JSON, such as
	// "tours[0].trips[1].depart_min".
	Place string `json:"place"`
	// Message is a sentence with the numbers. Text from the day or the plan is
	// quoted in it, with control characters escaped.
	Message string `json:"message"`
}

// String gives the violation on one line: place, message and rule.
func (v Violation) String() string {
	return v.Place + ": " + v.Message + " [" + string(v.Rule) + "]"
}

// Rule is the stable code of a rule, such as "late_pickup". docs/integrator/day-file.md
// lists them. Later releases may add codes.
type Rule string

const (
	invalidDay Rule = "invalid_day"
	wrongDay   Rule = "wrong_day"
	notANumber Rule = "not_a_number"

	unknownDriver    Rule = "unknown_driver"
	duplicateDriver  Rule = "duplicate_driver"
	unknownSite      Rule = "unknown_site"
	unknownRequest   Rule = "unknown_request"
	duplicateRequest Rule = "duplicate_request"
	missingRequest   Rule = "missing_request"
	missingReason    Rule = "missing_reason"
	emptyTrip        Rule = "empty_trip"
	emptyStop        Rule = "empty_stop"
	wrongSite        Rule = "wrong_site"
	wrongLab         Rule = "wrong_lab"

	noRoad       Rule = "no_road"
	tooFast      Rule = "too_fast"
	latePickup   Rule = "late_pickup"
	leftTooSoon  Rule = "left_too_soon"
	lateDelivery Rule = "late_delivery"
	labClosed    Rule = "lab_closed"
	shortUnload  Rule = "short_unload"
	driverHours  Rule = "driver_hours"
	shiftTooLong Rule = "shift_too_long"
	wrongInstant Rule = "wrong_instant"

	siteClosed   Rule = "site_closed"
	overCapacity Rule = "over_capacity"
	wrongEnd     Rule = "wrong_end"
	wrongBreak   Rule = "wrong_break"

	wrongDriver   Rule = "wrong_driver"
	wrongPast     Rule = "wrong_past"
	wrongHeading  Rule = "wrong_heading"
	inThePast     Rule = "in_the_past"
	driverOff     Rule = "driver_off"
	wrongLateness Rule = "wrong_lateness"

	wrongObjective Rule = "wrong_objective"
	wrongBound     Rule = "wrong_bound"
	wrongGap       Rule = "wrong_gap"
	wrongStatus    Rule = "wrong_status"
)
