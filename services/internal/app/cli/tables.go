package cli

import (
	"cmp"
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/labroute/labroute/pkg/day"
	"github.com/labroute/labroute/pkg/vrpfile"
	"github.com/labroute/labroute/services/internal/adapter/table"
)

// tableFlags builds a day from tables, on top of a day file if there is one.
// Each command adds its own --date and --drivers.
type tableFlags struct {
	dayFlags
	sites, labs, orders, requests string
	date, timezone                string
	options                       table.Options
	prices                        table.Prices
	// dateIn, if set, replaces date once the day's zone is known.
	dateIn func(*day.Day) string
	// read holds what was made of each table.
	read []tableFile
}

// tableFile is one table of a command line.
type tableFile struct {
	Name string `json:"file"`
	*table.Reading
	kind table.Kind
	path string
}

// addTo adds the flags of a command that has no server.
func (f *tableFlags) addTo(cmd *cobra.Command, defaultDate string) {
	cmd.Flags().StringVar(&f.date, "date", "", "the day, as `YYYY-MM-DD` (default: "+defaultDate+")")
	offer(cmd, "date")
	f.addTables(cmd)
	f.dayFlags.addTo(cmd)
	cmd.Flags().Lookup("drivers").Usage = "a number of drivers, or a table of them " +
		"(default for Solomon, VRPLIB: the file's vehicles)"
	cmd.Flags().Lookup("max-shift").Usage = "shift limit of numbered drivers, or none (default for Solomon: 480)"
}

func (f *tableFlags) addTables(cmd *cobra.Command) {
	flags := cmd.Flags()
	o := &f.options
	flags.StringVar(&f.sites, "sites", "", "table of sites: a CSV, TSV, XLSX or GeoJSON `file`")
	flags.StringVar(&f.requests, "requests", "", "table of requests: a CSV, TSV or XLSX `file`")
	flags.StringVar(&f.orders, "standing-orders", "", "table of standing orders: a CSV, TSV or XLSX `file`")
	flags.StringVar(&o.Lab, "lab", "", "the id or name of the lab's `site`")
	flags.StringVar(&f.labs, "labs", "", "table of several labs, in place of --lab: a CSV, TSV or XLSX `file`")
	flags.Func("driving-price", "what a minute of driving adds to the objective, in `minutes` of waiting",
		setPrice(&f.prices.Driving))
	flags.Func("waiting-price", "multiply the waiting part of the objective by this `factor`, which may be 0",
		setPrice(&f.prices.Waiting))
	flags.StringVar(&f.timezone, "timezone", "",
		"IANA time `zone`, such as Europe/London (default: the day's, or else UTC)")
	flags.StringArrayVar(&o.Map, "map", nil, "read a field from a column, as `[TABLE.]FIELD=COLUMN`; may be repeated")
	flags.StringArrayVar(&o.Sheet, "sheet", nil, "read this sheet of a workbook, as `[TABLE=]NAME`; may be repeated")
	flags.StringVar(&o.Encoding, "encoding", "", "code `page` of tables that are not Unicode, such as windows-1251")
	flags.StringVar(&o.DateOrder, "date-order", "", "`order` of a date such as 03/04: dmy, mdy or ymd")
	flags.StringVar(&o.NumberTimes, "number-times", "", "`unit` of a time such as 830: clock, hours, minutes or excel")
	flags.StringVar(&o.OtherDates, "other-dates", "", "`action` for requests of other dates: skip or keep")
	flags.StringVar(&o.ExtraColumns, "extra-columns", "",
		"`action` for everyday headers such as hours, size and lab: read or ignore")
	offer(cmd, "extra-columns", "read", "ignore")
	offer(cmd, "encoding", "windows-1252", "windows-1250", "windows-1251", "gbk", "shift_jis", "euc-kr")
	offer(cmd, "date-order", "dmy", "mdy", "ymd")
	offer(cmd, "number-times", "clock\t830 or 8.3", "hours\t8.5", "minutes\t510", "excel\t0.354")
	offer(cmd, "other-dates", "skip", "keep")
	offerNothing(cmd, "lab", "driving-price", "waiting-price", "timezone", "map", "sheet")
}

// setPrice returns what reads the value of a price's flag.
func setPrice(price **float64) func(string) error {
	return func(text string) error {
		value, err := table.ParsePrice(text)
		*price = &value
		return err
	}
}

// files lists the tables in the order in which they are read.
func (f *tableFlags) files() (files []tableFile) {
	all := []tableFile{
		{kind: table.Sites, path: f.sites},
		{kind: table.Labs, path: f.labs},
		{kind: table.Drivers, path: f.drivers.path},
		{kind: table.StandingOrders, path: f.orders},
		{kind: table.Requests, path: f.requests},
	}
	for _, file := range all {
		if file.path != "" {
			files = append(files, file)
		}
	}
	return files
}

// wantDay is wantFiles for a command whose first file, the day, may be left out
// when there are tables.
func (f *tableFlags) wantDay(cmd *cobra.Command, names ...string) {
	wantFiles(cmd, names...)
	strict := cmd.Args
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) == len(names)-1 && (f.files() != nil || f.drivers.count > 0) {
			return nil
		}
		return strict(cmd, args)
	}
}

// check refuses flags that do not go together. Others are the command's other files.
func (f *tableFlags) check(others ...string) error {
	var kinds []table.Kind
	for _, file := range f.files() {
		kinds = append(kinds, file.kind)
		others = append(others, file.path)
	}
	stdin := false
	for _, path := range others {
		if path == "-" && stdin {
			return errStdinTwice
		}
		stdin = stdin || path == "-"
	}
	if kinds == nil && f.saysHowToRead() {
		return badInputf("--map, --sheet, --encoding, --date-order, --number-times, --other-dates " +
			"and --extra-columns are for tables, and none was given")
	}
	if f.labs != "" && f.options.Lab != "" {
		return badInputf("give --lab for one lab or --labs for a table of them, and not both")
	}
	return blameFlags(cmp.Or(f.checkClock(), f.options.Check(kinds...)))
}

// checkClock refuses a bad --date or --timezone.
func (f *tableFlags) checkClock() error {
	const anyDate = "2001-01-15"
	_, err := day.NewClock(cmp.Or(f.date, anyDate), f.timezone)
	return err
}

// saysHowToRead reports whether any flag says how tables are to be read.
func (f *tableFlags) saysHowToRead() bool {
	o := f.options
	return o.Map != nil || o.Sheet != nil ||
		anyGiven(o.Encoding, o.DateOrder, o.NumberTimes, o.OtherDates, o.ExtraColumns)
}

// editsNetwork reports whether any flag changes the network, and not just a day's requests.
func (f *tableFlags) editsNetwork() bool {
	return anyGiven(f.sites, f.labs, f.orders, f.timezone, f.options.Lab) || !f.prices.IsZero() || f.drivers.given()
}

// anyGiven reports whether any of these flags has a value.
func anyGiven(values ...string) bool { return cmp.Or(values...) != "" }

// load returns the day that the flags and the day file make. The file is nil if there is none.
func (f *tableFlags) load(cmd *cobra.Command, in *input, now time.Time, say func(string)) (*day.Day, error) {
	switch {
	case in == nil && f.sites == "":
		return nil, badInputf("give --sites, or a day file that holds the sites")
	case in == nil:
		return f.build(cmd, &day.Day{Drivers: []day.Driver{}}, now, say)
	case f.files() == nil:
		return f.loadFileAlone(cmd, *in, now, say)
	case vrpfile.Detect(in.data):
		return nil, badInputf("%s is a Solomon or VRPLIB file, which takes no tables; --drivers is then a number",
			in.name)
	}
	// With tables, --drivers and --max-shift are for build to apply.
	d, err := new(dayFlags).parse(*in, now)
	if err != nil {
		return nil, err
	}
	if !f.drivers.given() { // a table of drivers has warnings of its own
		in.warn(d, say)
	}
	return f.build(cmd, d, now, say)
}

// loadFileAlone is load for a day file with no tables.
func (f *tableFlags) loadFileAlone(cmd *cobra.Command, in input, now time.Time, say func(string)) (*day.Day, error) {
	d, err := f.parse(in, now)
	if err != nil {
		return nil, err
	}
	if !f.drivers.given() {
		in.warn(d, say)
	}
	if !anyGiven(f.date, f.timezone, f.options.Lab) && f.prices.IsZero() {
		return d, nil
	}
	f.dayFlags = dayFlags{} // parse has applied them
	d, err = f.build(cmd, d, now, say)
	return d, in.blame(err)
}

// build applies the flags and the tables to d, and reports the faults of all
// the tables at once.
func (f *tableFlags) build(cmd *cobra.Command, d *day.Day, now time.Time, say func(string)) (*day.Day, error) {
	if f.first > 0 || f.serviceTimes || f.maxShift > 0 && f.drivers.count == 0 {
		return nil, badInputf("--first and --service-times are for Solomon and VRPLIB files, " +
			"and with tables --max-shift goes with --drivers N")
	}
	d.Date = cmp.Or(f.date, d.Date)
	d.Timezone = cmp.Or(f.timezone, d.Timezone)
	if f.dateIn != nil {
		d.Date = f.dateIn(d)
	}
	f.prices.Apply(d)
	f.options.LabsFollow = f.labs != ""
	if zone, err := time.LoadLocation(d.Timezone); err == nil {
		f.options.Today = now.In(zone).Format(time.DateOnly)
	}
	if f.drivers.count > 0 {
		table.ReplaceDrivers(d, f.numberedDrivers())
	}
	if f.sites == "" && f.options.Lab != "" {
		var err error
		if d.Labs, err = table.Relocate(d, f.options.Lab); err != nil {
			return nil, badInputf("--lab: %w", err)
		}
	}
	var refusals []error
	for _, file := range f.files() {
		in, err := readUpTo(cmd, file.path, table.MaxBytes+1)
		if err != nil {
			return nil, err
		}
		file.Name = in.name
		d, file.Reading = table.Read(file.kind, in.data, d, f.options)
		f.read = append(f.read, file)
		refusals = append(refusals, file.report(say))
		if file.Refused() {
			f.options.Refused = append(f.options.Refused, file.kind)
		}
	}
	if err := errors.Join(refusals...); err != nil {
		return nil, badInput(err)
	}
	d.Date = cmp.Or(d.Date, f.options.Today)
	return d, d.Validate()
}

func (f *tableFlags) numberedDrivers() []day.Driver {
	const tooMany = 10_001 // enough for validation to refuse
	drivers := make([]day.Driver, min(f.drivers.count, tooMany))
	for i := range drivers {
		drivers[i].ID = "d" + strconv.Itoa(i+1)
		if limit := float64(f.maxShift); limit > 0 && !math.IsInf(limit, 1) {
			drivers[i].MaxShiftMinutes = &limit
		}
	}
	return drivers
}

// checkComplete refuses tables that, with no day file, leave out part of a day.
func (f *tableFlags) checkComplete(in *input) error {
	switch {
	case in != nil:
	case f.requests == "" && f.orders == "":
		return badInputf("give --requests or --standing-orders")
	case !f.drivers.given():
		return badInputf("give --drivers: a number, or a table of them")
	}
	return nil
}
