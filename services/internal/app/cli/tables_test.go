package cli

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/labroute/labroute/services/ingest"
	"github.com/labroute/labroute/services/internal/http/api"
	"github.com/labroute/labroute/services/internal/http/api/apitest"
	"github.com/labroute/labroute/services/internal/http/reads"
	"github.com/labroute/labroute/services/internal/rig"
	"github.com/labroute/labroute/services/internal/store"
)

var quickSearch = []string{"--engine=search", "--iterations=50", "--threads=1"}

// inStarterFolder moves to a folder with the starter tables, and returns the
// flags that init printed for them.
func inStarterFolder(t *testing.T) []string {
	t.Chdir(t.TempDir())
	_, flags, _ := strings.Cut(runLine(t, "", "init").want(t, 0).stdout, "labroute solve")
	return strings.Fields(flags)
}

func TestTheStarterTablesArePlannedAndChecked(t *testing.T) {
	flags := inStarterFolder(t)
	solveArgs := slices.Concat([]string{"solve", "--date=2026-12-21", "-o", "json"}, flags, quickSearch)
	plan := runLine(t, "", solveArgs...).want(t, 0)
	if plan.stderr != "" {
		t.Errorf("the starter tables drew: %s", plan.stderr)
	}
	runLine(t, plan.stdout, append([]string{"check", "-"}, flags...)...).want(t, 0, "6 of 6 requests served")
	exportArgs := append([]string{"export", "-", "-o", "csv"}, flags...)
	runLine(t, plan.stdout, exportArgs...).want(t, 0, "a-afternoon,assigned")

	rig.Must(t, os.Remove("sites.csv"))
	runLine(t, "", "init").want(t, 2, "labs.csv exists")
	if _, err := os.Stat("sites.csv"); err == nil {
		t.Error("a refused init wrote a file")
	}
}

func TestSolveTakesTables(t *testing.T) {
	inStarterFolder(t)
	const day = "--sites sites.csv --lab LAB --drivers 2 --date 2026-12-21 "
	for _, c := range []struct {
		flags, stdin string
		code         int
		says         string
	}{
		{day + "--requests -", "Clinic;Ready\nnorth surgery;8.05", 0, "Served 1 of 1"},
		{day + "--requests requests.csv --max-shift 1", "", 0, "Served 0 of 4"},
		{day + "--requests - --map ready=Wann", "site,Wann,priorty\nA,9:00,", 0, "--map requests.priority=priorty"},
		{day + "--requests - --dry-run", "site,ready,patient\nA,9:00,x", 0, `ignored: "patient"`},
		{day + "--dry-run -o json", "", 0, `"header": "service_minutes"`},
		{"- --requests requests.csv --sites sites.csv --drivers drivers.csv",
			`{"sites": [{"id": "LAB", "lat": 1, "lon": 1}], "labs": [{"id": "x", "site": "LAB", "closes": "10:00"}]}`,
			0, "Served 2 of 4"},
		{day + "--requests -", "site,Pick up at what time\nA,9:00", 2, "--map requests.ready=COLUMN"},
		{day + "--requests -", "site,ready\nA,830", 2, "--number-times clock"},
		{"--sites - --lab A --drivers 1 --requests sites.csv", "id,lat,lon\nA,0,0", 2,
			"search leaves\nsites.csv has these faults"},
		{day + "--requests requests.csv --date-order 1", "", 2, "--date-order: "},
		{day + "--requests requests.csv --timezone Mars", "", 2, "--timezone: "},
		{day + "--requests - --drivers -", "", 2, "only one file"},
		{day + "--requests -", "site,ready,needs\nA,9:00,frozen", 0, "--extra-columns read"},
		{day + "--requests - --extra-columns read", "site,ready,needs\nA,9:00,frozen", 0, "[no_vehicle]"},
		{day + "--requests requests.csv --driving-price 0.5", "", 0, "is driving"},
		{day + "--requests requests.csv --driving-price 1 --waiting-price 0", "", 0, "objective, 0.0 is waiting"},
		{day + "--waiting-price 1001", "", 2, "from 0 to 1000"},
		{day + "--driving-price -1", "", 2, "from 0 to 1000"},
		{day + "--labs labs.csv", "", 2, "not both"},
		{"--sites sites.csv --labs - --drivers 2 --requests requests.csv --dry-run",
			"site\nLAB\nwest practice", 0, "labs: 2"},
		{day + "--drivers 0", "", 2, "1 or more"},
		{day, "", 2, "give --requests"},
		{"--sites sites.csv --lab LAB --requests requests.csv", "", 2, "give --drivers"},
		{"--sites sites.csv --drivers 1 --requests requests.csv", "", 2, "as in --lab LAB"},
		{"--requests requests.csv", "", 2, "give --sites"},
		{"sites.csv", "", 2, "a table goes after --sites"},
	} {
		t.Run(c.says, func(t *testing.T) {
			args := slices.Concat([]string{"solve"}, strings.Fields(c.flags), quickSearch)
			runLine(t, c.stdin, args...).want(t, c.code, c.says)
		})
	}
}

// ingestRoutes returns the routes of a copy of ingest that is not running.
func ingestRoutes(t *testing.T, s *store.Store) []api.Route {
	service := ingest.New(ingest.Options{
		Lookup:      apitest.Lookup(s),
		Days:        s.Days,
		Networks:    s.Networks,
		Submissions: s.Submissions,
		Queue:       s.Queue,
		Plans:       s.Plans,
		Alerts:      s.Alerts,
		Metrics:     prometheus.NewRegistry(),
		Logger:      rig.Logger(t),
		Now:         time.Now,
	})
	return service.Routes()
}

func TestSubmitTakesTables(t *testing.T) {
	s := rig.StartNATS(t).Store()
	admin := apitest.Serve(t, s, ingestRoutes(t, s), reads.Routes(apitest.Lookup(s), nil))
	inStarterFolder(t)
	submit := func(stdin, flags string) outcome {
		args := []string{"submit", "--server", admin.URL, "--token=admin", "--date=2026-12-21"}
		return runLine(t, stdin, append(args, strings.Fields(flags)...)...)
	}
	submit("", "--sites sites.csv --lab LAB --dry-run").want(t, 0, "dry run")
	submit("site,ready\nZ,9:00", "--sites sites.csv --lab LAB --requests -").want(t, 2, "row 2")
	submit("", "--drivers 2").want(t, 2, `no network "default" yet`)
	submit("", "--sites sites.csv --lab LAB --timezone Europe/London").want(t, 0, "Sites: 5. Drivers: 0.")
	submit("", "--drivers drivers.csv").want(t, 0, "Sites: 5. Drivers: 2.")
	submit("", "--requests requests.csv").want(t, 0, "4 added")
	submit("", "--requests requests.csv").want(t, 0, "0 added, 0 amended, 4 unchanged")
	submit("id,site,ready,load_size\nr9,A,9:00,3", "--requests -").want(t, 0, "1 added")
	submit("id,site,ready\nr9,A,9:00", "--requests -").want(t, 0, "1 unchanged")

	// At any moment one of these zones has another date than this machine.
	for _, name := range []string{"Pacific/Kiritimati", "Pacific/Pago_Pago"} {
		zone, err := time.LoadLocation(name)
		rig.Must(t, err)
		tomorrow := func() string { return time.Now().In(zone).AddDate(0, 0, 1).Format(time.DateOnly) }
		before := tomorrow()
		out := submit("", "--requests requests.csv --date tomorrow --dry-run --timezone "+name).want(t, 0).stdout
		if !strings.Contains(out, before) && !strings.Contains(out, tomorrow()) {
			t.Errorf("tomorrow in %s is not in: %s", name, out)
		}
	}
}
