package tokens

import (
	"strings"
	"time"
	"unicode"

	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/token"
)

const (
	maxNameBytes = 200
	anInstant    = `an RFC 3339 instant, such as "2027-03-01T18:00:00Z"`
	// lastYear is the last that RFC 3339 can write.
	lastYear = 9999
)

// parseTokenOrder returns a holder with no network. The error is a [day.Faults].
func parseTokenOrder(body []byte, now time.Time) (token.Holder, error) {
	var order api.TokenOrder
	err := api.ReadObject(body, `{"role": "submitter", "name": "LIS"}`,
		api.Field{Name: "role", Into: &order.Role, Expected: "a string"},
		api.Field{Name: "name", Into: &order.Name, Expected: "a string"},
		api.Field{Name: "driver", Into: &order.Driver, Expected: "a driver's id"},
		api.Field{Name: "expires_at", Into: &order.ExpiresAt, Expected: anInstant},
	)
	if err != nil {
		return token.Holder{}, err
	}
	holder := token.Holder{Role: token.Role(order.Role), Name: strings.TrimSpace(order.Name), Driver: order.Driver}
	var faults api.FaultList
	switch {
	case !holder.Role.Issuable():
		faults.Add("role", "%.60q is not one of dispatcher, submitter, driver", holder.Role)
	case holder.Role == token.Driver && (holder.Driver == "" || len(holder.Driver) > maxNameBytes):
		faults.Add("driver", "a driver's token needs the id of a driver")
	case holder.Role != token.Driver && holder.Driver != "":
		faults.Add("driver", "is only for a driver's token")
	}
	if len(holder.Name) > maxNameBytes || strings.ContainsFunc(holder.Name, unicode.IsControl) {
		faults.Add("name", "must be one line of at most %d bytes", maxNameBytes)
	}
	if order.ExpiresAt != "" {
		holder.ExpiresAt, err = time.Parse(time.RFC3339, order.ExpiresAt)
		if err != nil || holder.ExpiresAt.UTC().Year() > lastYear {
			faults.Add("expires_at", "%.60q is not %s", order.ExpiresAt, anInstant)
		} else if !holder.ExpiresAt.After(now) {
			faults.Add("expires_at", "%.60q has passed", order.ExpiresAt)
		}
	}
	return holder, faults.Err()
}
