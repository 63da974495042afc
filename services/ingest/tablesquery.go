package ingest

import (
	"cmp"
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
	requestTableQuery = tableQueryAnd(map[string]string{
		"other_dates": "skip or keep, for a table's requests of other dates.",
	})
)

func tableQueryAnd(more map[string]string) map[string]string {
	maps.Copy(more, tableQuery)
	return more
}

type tableOptions struct {
	table.Options
	timezone string
	mode     writeMode
	prices   table.Prices
}

// readTableQuery refuses a parameter that it does not know: a misspelt dry_run
// must not store the table.
func readTableQuery(c *api.Call, kind table.Kind, known map[string]string) (o tableOptions, err error) {
	query, err := c.StrictQuery()
	if err != nil {
		return o, err
	}
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if known[name] == "" {
			expected := strings.Join(slices.Sorted(maps.Keys(known)), ", ")
			return o, api.Fault("", "%.60q is not a parameter; expected one of %s", name, expected)
		}
	}
	o.timezone = query.Get("timezone")
	o.Options = table.Options{
		Map:          query["map"],
		Sheet:        query["sheet"],
		Encoding:     cmp.Or(query.Get("encoding"), c.Charset),
		Lab:          query.Get("lab"),
		DateOrder:    query.Get("date_order"),
		NumberTimes:  query.Get("number_times"),
		OtherDates:   query.Get("other_dates"),
		ExtraColumns: query.Get("extra_columns"),
	}
	o.prices.Driving, err = readPrice(query, "driving_price")
	if err != nil {
		return o, err
	}
	o.prices.Waiting, err = readPrice(query, "waiting_price")
	if err != nil {
		return o, err
	}
	if query.Has("dry_run") {
		dryRun, err := strconv.ParseBool(cmp.Or(query.Get("dry_run"), "true"))
		if err != nil {
			return o, api.Fault("dry_run", "%.60q is not true or false", query.Get("dry_run"))
		}
		if dryRun {
			o.mode = checkOnly
		}
	}
	_, err = day.NewClock("2001-01-15", o.timezone) // checks the zone, so any date would do
	return o, cmp.Or(err, o.Check(kind))
}

// readPrice returns nil if the query lacks the parameter.
func readPrice(query url.Values, name string) (*float64, error) {
	if !query.Has(name) {
		return nil, nil
	}
	price, err := table.ParsePrice(query.Get(name))
	if err != nil {
		return nil, api.Fault(name, "%v", err)
	}
	return &price, nil
}
