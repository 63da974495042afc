package ingest

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/services/internal/adapter/table"
	"github.com/labroute/labroute/services/internal/http/api"
)

var (
	tableQuery = map[string]string{
		"dry_run":       "true answers as a real call would, and stores nothing.",
		"map":           "FIELD=COLUMN reads a field from a column of a table. It may be repeated.",
		"sheet":         "The sheet of a workbook.",
		"encoding":      "The code page of a table that is not Unicode, such as windows-1251.",
		"date_order":    "dmy, mdy or ymd, for a date such as 03/04 in a table.",
		"number_times":  "clock, hours, minutes or excel, for a time such as 830 in a table.",
		"extra_columns": "read or ignore, for a table's everyday headers such as hours, size and lab.",
	}
	driverTableQuery = tableQueryAnd(map[string]string{
		"driving_price": "Sets what a minute of driving adds to the objective.",
		"waiting_price": "Sets what the waiting part of the objective is multiplied by.",
	})
	siteTableQuery = tableQueryAnd(map[string]string{
		"lab":      "The id or name of the lab's site. Required for a new network.",
		"timezone": "The network's IANA time zone. A new network has UTC without it.",
	})
	requestTableQuery = tableQueryAnd(
		map[string]string{"other_dates": "skip or keep, for a table's requests of other dates."},
	)
)

func tableQueryAnd(more map[string]string) map[string]string {
	maps.Copy(more, tableQuery)
	return more
}

type tableOptions struct {
	table.Options
	timezone string
	dryRun   bool
	prices   table.Prices
}

// readTableQuery refuses a parameter that it does not know: a misspelt dry_run
// must not store the table.
func readTableQuery(c *api.Call, kind table.Kind, known map[string]string) (o tableOptions, err error) {
	q, err := c.StrictQuery()
	if err != nil {
		return o, err
	}
	for _, name := range slices.Sorted(maps.Keys(q)) {
		if known[name] == "" {
			return o, day.Faults{
				{
					Message: fmt.Sprintf("%.60q is not a parameter; expected one of %s",
						name, strings.Join(slices.Sorted(maps.Keys(known)), ", ")),
				},
			}
		}
	}
	o.timezone, o.Options = q.Get("timezone"), table.Options{
		Map: q["map"], Sheet: q["sheet"], Encoding: cmp.Or(q.Get("encoding"), c.Charset), Lab: q.Get("lab"),
		DateOrder: q.Get("date_order"), NumberTimes: q.Get("number_times"), OtherDates: q.Get("other_dates"),
		ExtraColumns: q.Get("extra_columns"),
	}
	o.prices.Driving, err = readPrice(q, "driving_price")
	if err != nil {
		return o, err
	}
	o.prices.Waiting, err = readPrice(q, "waiting_price")
	if err != nil {
		return o, err
	}
	if q.Has("dry_run") {
		if o.dryRun, err = strconv.ParseBool(cmp.Or(q.Get("dry_run"), "true")); err != nil {
			return o, day.Faults{
				{Place: "dry_run", Message: fmt.Sprintf("%.60q is not true or false", q.Get("dry_run"))},
			}
		}
	}
	_, err = day.NewClock("2001-01-15", o.timezone) // any date would do
	return o, cmp.Or(err, o.Check(kind))
}

// readPrice returns nil if the query lacks the parameter.
func readPrice(query url.Values, name string) (*float64, error) {
	if !query.Has(name) {
		return nil, nil
	}
	price, err := table.ParsePrice(query.Get(name))
	if err != nil {
		return nil, day.Faults{{Place: name, Message: err.Error()}}
	}
	return &price, nil
}
