package table

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/labroute/labroute/pkg/day"
)

func TestFaultsOfSitesComeAtOnce(t *testing.T) {
	refused(
		t, Sites,
		cleanSites+"C,,0,0,\nD,,-2.2,53.4,\nE,,153,-2,\nF,,,x,-1\nA,,53.5,-2.23,\n,,53.4,-2.2,\"1,200\"\nG,,#N/A,-2,",
		Options{}, `row 5, column "lat": the site is at (0, 0)`,
		`row 6, column "lat": latitude and longitude are swapped`, "look swapped",
		`row 8, column "lat": is required`, `"x" is not a longitude`, `column "service_minutes": -1 is not from 0`,
		`"A" is also the id in row 3, which is 3.3 km away`, `"1,200" is not a plain number`,
		`row 10, column "id": is required`, "spreadsheet error #N/A")
}

func TestOddPlacesDrawWarnings(t *testing.T) {
	accepted(t, Sites, cleanSites+"C,,53.4,2.2,\nD,,48,11,", Options{}, "row 5: 53.40°N 2.20°E is far", "minus sign",
		"row 6: 48.00°N 11.00°E is far")
	accepted(t, Sites, strings.Replace(cleanSites, "lat,lon", "lon,lat", 1), Options{}, "may be swapped",
		"map sites.lat=lon sites.lon=lat")
	for zone, p := range map[string]point{
		"": {53.5, -2.2}, "Europe/Madrid": {42.9, -8.5}, "Asia/Shanghai": {39.5, 76},
		"Africa/Nairobi": {-1.3, 36.8}, "Pacific/Auckland": {-41, 175},
	} {
		if p.looksSwapped(zone) || zone == "Europe/Madrid" && !p.swapped().looksSwapped(zone) {
			t.Errorf("%s in %q is misjudged", p, zone)
		}
	}
}

func TestXAndYAreAskedAbout(t *testing.T) {
	const text = "id,x,y\nL,-2.22,53.46"
	reading := refused(t, Sites, text, Options{},
		"map sites.lat=y sites.lon=x (if the first site is at 53.46°N 2.22°W)")
	same(t, "lat", accepted(t, Sites, text, Options{Map: reading.Faults[0].Choices[0].Values}).Sites[0].Lat, "53.46")
	same(t, "lat", accepted(t, Sites, "id,x,y\nL,-33.9,151.2", Options{}, "beyond 90").Sites[0].Lat, "-33.9")
	refused(t, Sites, "id,x,y\nL,383000,398000", Options{}, "not degrees")
}

func TestNamesBecomeIDsThatStay(t *testing.T) {
	ids := func(d *day.Day) (ids []string) {
		for _, s := range d.Sites {
			ids = append(ids, s.ID)
		}
		return ids
	}
	const header, rows = "name,lat,lon\n", "Lab,53.46,-2.22\nOak,53.5,-2.2\nOAK,53.5001,-2.2\n"
	first, reading := Read(Sites, []byte(header+rows), &day.Day{}, Options{Lab: "lab"})
	same(t, "merged", ids(first), `["Lab","Oak"]`)
	contains(t, lines(reading.Warnings), "row 4: repeats the site in row 3")

	more := []byte(header + "Oak,53.4,-2.3\n" + rows)
	d, reading := Read(Sites, more, first, Options{})
	same(t, "with a namesake", ids(d), `["Oak (53.4000 -2.3000)","Lab","Oak"]`)
	contains(t, lines(reading.Warnings), "they are two sites")

	d, _ = Read(Sites, more, &day.Day{Date: "2026-12-21"}, Options{Lab: "Lab"})
	_, reading = Read(Requests, []byte("site,ready\nOak,9:00"), d, Options{})
	contains(t, lines(reading.Faults), `2 sites are called "Oak"`)
}

func TestTheLabIsAskedFor(t *testing.T) {
	_, reading := Read(Sites, []byte(cleanSites), &day.Day{}, Options{})
	same(t, "choices", reading.Faults[0].Choices[2], choice("Mill Lane", "B"))
	refused(t, Sites, cleanSites, Options{Lab: "Mill Lame"}, `did you mean "B"?`)
	refused(t, Sites, "id,lat,lon\nA,53,-2", Options{}, `the lab's site, "L", is not in the table`)
}

const geoJSON = `{"type": "FeatureCollection", "features": [
 {"type": "Feature", "id": "L", "geometry": {"type": "Point", "coordinates": [-2.22, 53.46, 40]},
   "properties": {"Name": "Lab", "lat": 1}},
 {"type": "Feature", "geometry": {"type": "Point", "coordinates": [-2.23, 53.47]},
   "properties": {"id": 12345678901234567891, "service_minutes": 4}}]}`

func TestGeoJSON(t *testing.T) {
	same(t, "sites",
		accepted(t, Sites, geoJSON, Options{}).Sites,
		`[{"id":"L","name":"Lab","lat":53.46,"lon":-2.22},`+
			`{"id":"12345678901234567891","lat":53.47,"lon":-2.23,"service_minutes":4}]`,
	)
	refused(t, Sites, strings.Replace(geoJSON, "Point", "Polygon", 1), Options{},
		"feature 1: its geometry is not a Point")
	refused(t, Sites, strings.Replace(geoJSON, `"Lab",`, `"Lab"`, 1), Options{}, "line 3 is not valid JSON")
	refused(t, Sites, `{"sites": []}`, Options{}, "FeatureCollection")
}

func TestPublishedClinicsLoadUnedited(t *testing.T) {
	folder := os.Getenv("LABROUTE_BENCH_DATA")
	if folder == "" {
		t.Skip("LABROUTE_BENCH_DATA is not set")
	}
	for name, want := range map[string]struct{ sites, degreesNorth int }{
		"manchester.csv": {397, 53}, "barcelona-utf16.csv": {140, 41}, "barcelona-xy.csv": {131, 41},
	} {
		data, err := os.ReadFile(filepath.Join(folder, "clinics", name))
		if err != nil {
			t.Fatal(err)
		}
		var o Options
		_, reading := Read(Sites, data, &day.Day{}, o)
		if f := reading.Faults[0]; f.Option == "map" {
			o.Map = f.Choices[0].Values
			_, reading = Read(Sites, data, &day.Day{}, o)
		}
		o.Lab = reading.Faults[0].Choices[0].Values[0]
		d, reading := Read(Sites, data, &day.Day{}, o)
		if reading.Refused() || d.ValidateNetwork() != nil {
			t.Fatalf("%s: %s", name, lines(reading.Faults))
		}
		same(t, name, []int{len(d.Sites), int(*d.Sites[0].Lat)}, []int{want.sites, want.degreesNorth})
	}
}
