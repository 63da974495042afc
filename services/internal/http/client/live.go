package client

import (
	"context"
	"net/http"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/domain/ledger"
	"github.com/labroute/labroute/services/internal/domain/turnaround"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/store/broker"
)

// Event is a driver's report.
type Event struct {
	ID       string           `json:"id"`
	Type     ledger.EventType `json:"type"`
	Requests []string         `json:"requests,omitempty"`
	At       day.Time         `json:"at,omitzero"`
	Ready    day.Time         `json:"ready,omitzero"`
	Lab      string           `json:"lab,omitempty"`
}

// write makes a call that is answered with the day's revision.
func (c *Client) write(ctx context.Context, method, path string, body any) (uint64, error) {
	var receipt api.Receipt
	err := c.call(ctx, method, path, body, &receipt)
	return receipt.Revision, err
}

// Report records a driver's event, and returns the day's revision.
func (c *Client) Report(ctx context.Context, date, driver string, e Event) (uint64, error) {
	return c.write(ctx, http.MethodPost, c.driverPath(date, driver)+"/events", e)
}

// MarkSeen says that a driver has seen a version of their tour.
func (c *Client) MarkSeen(ctx context.Context, date, driver string, version uint64) error {
	_, err := c.write(ctx, http.MethodPost, c.driverPath(date, driver)+"/seen", map[string]uint64{"version": version})
	return err
}

// Cancel cancels a request, and returns the day's revision.
func (c *Client) Cancel(ctx context.Context, date, request string) (uint64, error) {
	return c.write(ctx, http.MethodDelete, c.dayPath(date)+"/requests/"+broker.Escape(request), nil)
}

// TakeOff takes a driver off work for the day, and returns its revision.
func (c *Client) TakeOff(ctx context.Context, date, driver string) (uint64, error) {
	return c.write(ctx, http.MethodPut, c.driverPath(date, driver), map[string]bool{"off": true})
}

// SetClock moves the day's clock on, and returns its revision.
func (c *Client) SetClock(ctx context.Context, date string, at day.Time) (uint64, error) {
	return c.write(ctx, http.MethodPost, c.dayPath(date)+"/clock", map[string]day.Time{"at": at})
}

// Day returns the day as it stands.
func (c *Client) Day(ctx context.Context, date string) (*day.Day, error) {
	d := &day.Day{}
	return d, c.call(ctx, http.MethodGet, c.dayPath(date), nil, d)
}

// Statuses returns where each of the day's requests stands.
func (c *Client) Statuses(ctx context.Context, date string) ([]ledger.Custody, error) {
	var list api.Statuses
	err := c.call(ctx, http.MethodGet, c.dayPath(date)+"/status", nil, &list)
	return list.Requests, err
}

// Turnaround returns the day's report.
func (c *Client) Turnaround(ctx context.Context, date string) (*turnaround.DayReport, error) {
	report := &turnaround.DayReport{}
	return report, c.call(ctx, http.MethodGet, c.dayPath(date)+"/report", nil, report)
}

// DriverToken makes a token for one driver.
func (c *Client) DriverToken(ctx context.Context, driver string) (string, error) {
	var issued struct{ Token string }
	err := c.call(ctx, http.MethodPost, c.networkPath()+"/drivers/"+broker.Escape(driver)+"/token", nil, &issued)
	return issued.Token, err
}
