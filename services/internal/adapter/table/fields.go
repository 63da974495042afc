package table

import (
	"slices"
	"strings"
)

// field is something that a column can hold.
type field struct {
	name string
	// headers holds the name and then its synonyms, best first, as keys.
	headers []string
	// Only an [extraField] has these. Own is the header that is always read, and
	// everyday holds those that are read only if the options say so.
	own      string
	everyday []string
}

func (f field) isExtra() bool { return f.everyday != nil }

func newField(name, synonyms string) field {
	return field{name: name, headers: append([]string{strings.ReplaceAll(name, "_", "")}, strings.Fields(synonyms)...)}
}

var (
	latField      = newField("lat", "latitude latitud breitengrad breite")
	lonField      = newField("lon", "longitude lng long longitud langengrad lange")
	dateField     = newField("date", "pickupdate readydate servicedate collectiondate")
	weekdaysField = newField("weekdays", "weekday days daysofweek dayofweek workdays workingdays")

	// Nothing that may identify a patient, such as a name, a sample's number or a
	// comment, is a synonym here.
	pickupFields = []field{
		newField("id",
			"requestid pickupid orderid jobid request requestno requestnumber orderno ordernumber "+
				"order job reference ref"),
		newField("site",
			"siteid sitecode clinicid cliniccode locationid locationcode practiceid practicecode sitename clinic "+
				"clinicname practice practicename surgery facility location locationname pickupsite pickuplocation"),
		newField("ready",
			"readyat readytime readyfrom timeready earliest earliestpickup earliesttime pickupfrom windowstart "+
				"availablefrom pickuptime pickupat start starttime from time collectiontime"),
		newField("due",
			"dueby dueat duetime latest latestpickup latesttime pickupby pickupuntil collectby windowend "+
				"end endtime until to"),
		newField("window", "timewindow pickupwindow"),
		newField("deliver_by", "deliveryby deliverydeadline labdeadline atlabby labby deadline"),
		newField("priority", "urgency prio"),
		newField("specimen", "specimentype sampletype"),
		newField("collected_at", "collected drawnat drawtime"),
		newField("driver", "driverid courier courierid assigneddriver drivername"),
	}

	cargoFields = []field{
		extraField("labs", "allowed_labs", "lab labid destinationlab"),
		extraField("needs", "vehicle_needs", "requires skills"),
		extraField("size", "load_size", "load"),
		extraField("windows", "allowed_windows", "pickupwindows timewindows"),
		extraField("no_lockbox", "no_lockbox", "handover"),
	}

	fieldsByKind = map[Kind][]field{
		Sites: {
			newField("id",
				"siteid sitecode clinicid cliniccode locationid locationcode practiceid practicecode facilityid "+
					"code reference ref identifier"),
			newField("name",
				"sitename clinicname practicename locationname facilityname site clinic practice surgery facility "+
					"location title nombre nom nome naam"),
			latField,
			lonField,
			newField("service_minutes",
				"service servicemin servicemins servicetime serviceduration stopminutes stoptime dwell dwelltime "+
					"dwellminutes duration"),
			newField("address", "fulladdress streetaddress address1 addressline1 street addr adresse direccion"),
			newField("notes", "note drivernotes instructions directions"),
			extraField("hours", "pickup_hours", "openinghours openhours openingtimes businesshours sitehours"),
			extraField("opens", "site_opens", "open opensat opening opentime openingtime"),
			extraField("closes", "site_closes", "close closesat closing closetime closingtime"),
			extraField("lockbox", "has_lockbox", "dropbox"),
		},
		Labs: {
			newField("id", "labid labcode code lab"),
			newField("site", "siteid sitecode labsite sitename location labname name"),
			newField("opens", "open opensat opening opentime openingtime from"),
			newField("closes", "close closesat closing closetime closingtime until to"),
			newField("hours", "openinghours openhours openingtimes"),
			newField("unload_minutes", "unload unloadmin unloadmins unloadtime unloading unloadingtime"),
		},
		Drivers: {
			newField("id", "driverid courierid code"),
			newField("name", "drivername couriername driver courier fullname"),
			newField("start", "availablefrom availablestart shiftstart starttime starts from earliest"),
			newField("end", "availableuntil availableto availableend shiftend endtime ends until to finish latest"),
			newField("available", "availability workinghours hours shift"),
			newField("max_shift_minutes",
				"maxshift maxshiftmin maxshiftmins maxminutes shiftlimit shiftminutes maxshifthours maxhours"),
			weekdaysField,
			newField("days_off", "dayoff datesoff leave holidays vacation"),
			extraField("lab", "home_lab", "labid"),
			extraField("start_site", "tour_start_site", "startlocation startsat startplace"),
			extraField("end_site", "tour_end_site", "endlocation endsat endplace"),
			extraField("fixed_cost_minutes", "fixed_cost_minutes", "fixedcost"),
			extraField("abilities", "vehicle_abilities", "ability skills capabilities equipment"),
			extraField("capacity", "trip_capacity", "vehiclecapacity maxload"),
			extraField("break", "driver_break", "breakminutes breakmins breaklength breakduration lunch lunchbreak"),
			extraField("break_window", "driver_break_window", "breakbetween lunchwindow"),
			extraField("break_start", "driver_break_start", "breakfrom breakearliest"),
			extraField("break_end", "driver_break_end", "breakuntil breakto breaklatest"),
		},
		StandingOrders: slices.Concat(pickupFields, []field{
			weekdaysField,
			newField("first_date", "startdate fromdate validfrom"),
			newField("last_date", "enddate untildate todate validuntil validto"),
			newField("on_holidays", "holidays runsonholidays"),
		}, cargoFields),
		Requests: slices.Concat(pickupFields, []field{dateField}, cargoFields),
		Routes: {
			newField("driver", "driverid courier courierid drivername couriername van vehicle"),
			newField("route", "routeid routename routeno routenumber run runid round tour trip"),
			newField("site",
				"siteid sitecode clinicid cliniccode locationid locationcode practiceid practicecode sitename "+
					"clinic clinicname practice practicename surgery facility location locationname stopname stop"),
			newField("order", "sequence seq stoporder stopno stopnumber stopsequence position step stop"),
			newField("time",
				"scheduledtime scheduled stoptime pickuptime collectiontime arrivaltime arrival arrive arrives eta "+
					"at departuretime departure depart departs"),
			newField("weekdays", "weekday days day daysofweek dayofweek"),
		},
	}

	// requiredFields lists the fields of which a table must have one, the usual one first.
	requiredFields = map[Kind][][]string{
		Sites:          {{"lat"}, {"lon"}},
		Labs:           {{"site", "id"}},
		Drivers:        {{"id", "name"}},
		StandingOrders: {{"site"}, {"ready", "window"}},
		Requests:       {{"site"}, {"ready", "window"}},
		Routes:         {{"site"}},
	}
)

func fieldNames(kind Kind) []string {
	var names []string
	for _, f := range fieldsByKind[kind] {
		names = append(names, f.name)
	}
	return names
}
