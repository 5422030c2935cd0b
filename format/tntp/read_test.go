package tntp_test

import (
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/tntp"
	"github.com/extragrad/extragrad/model/traffic"
)

var town = traffic.Network{FirstThroughNode: 4, TollFactor: 0.5, Links: []traffic.Link{
	{From: 1, To: 4, Capacity: 1200, Length: 2.5, FreeFlowTime: 3, B: 0.15, Power: 4},
	{From: 4, To: 2, Capacity: 800.5, Length: 1, Toll: 25},
	{From: 1, To: 2, Capacity: 900, Length: 7, FreeFlowTime: 14.5, B: 0.1, Power: 2.5},
	{From: 4, To: 3, Capacity: 500, Length: 1, FreeFlowTime: 2, B: 0.15, Power: 4},
}}

var townTrips = []traffic.Trip{{From: 3, To: 3, Demand: 12}, {From: 1, To: 2, Demand: 1500}, {From: 1, To: 3, Demand: 250.5}}

// parts gives the reader of each kind of file, and what its sample holds.
var parts = map[string]struct {
	read func(string) (any, error)
	want any
}{
	"net":   {func(s string) (any, error) { return tntp.ReadNetwork(strings.NewReader(s)) }, town},
	"trips": {func(s string) (any, error) { return tntp.ReadTrips(strings.NewReader(s)) }, townTrips},
	"flow":  {func(s string) (any, error) { return tntp.ReadFlows(strings.NewReader(s), town.Links) }, []float64{250.5, 0, 1500, 250.5}},
}

func sample(t testing.TB, part string) string {
	t.Helper()
	content, err := os.ReadFile("testdata/town_" + part + ".tntp")
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestSamplesHoweverTheyAreSaved(t *testing.T) {
	savings := map[string]func(string) string{
		"as is":       strings.Clone,
		"UTF-8 mark":  func(s string) string { return "\ufeff" + s },
		"CRLF":        strings.NewReplacer("\n", "\r\n").Replace,
		"CR":          strings.NewReplacer("\n", "\r").Replace,
		"blank lines": strings.NewReplacer("\n", "\n \t\n").Replace,
		"spaces":      strings.NewReplacer("\t", "   ").Replace,
		"hard spaces": strings.NewReplacer(" ", "\u00a0", "\t", "\u00a0").Replace,
		"upper case":  strings.ToUpper,
		"lower case":  strings.ToLower,
		"no last end": strings.TrimSpace,
		"UTF-16": func(s string) string {
			var b []byte
			for _, unit := range utf16.Encode([]rune("\ufeff" + s)) {
				b = append(b, byte(unit), byte(unit>>8))
			}
			return string(b)
		},
	}
	for name, part := range parts {
		for how, save := range savings {
			if got, err := part.read(save(sample(t, name))); err != nil || !reflect.DeepEqual(got, part.want) {
				t.Errorf("%s, %s: read %v, error %v", name, how, got, err)
			}
		}
	}
}

func TestNoTruncationIsMisread(t *testing.T) {
	for name, part := range parts {
		content := sample(t, name)
		for n := range content {
			if got, err := part.read(content[:n]); err == nil && !reflect.DeepEqual(got, part.want) {
				t.Errorf("%s, ending at %q: read %v", name, content[max(n-20, 0):n], got)
			}
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct{ part, old, new, want string }{
		{"net", "<END OF METADATA>", "", "line 10: expected metadata"},
		{"net", "LINKS> 4", "LINKS> four", "line 4: <NUMBER OF LINKS>"},
		{"net", "LINKS> 4", "LINKS> 1000000000000", "line 4: "},
		{"net", "LINKS> 4", "LINKS> 5", "after 4 of the 5 links"},
		{"net", "LINKS> 4", "LINKS> 3", "line 13: there are more links"},
		{"net", "<NUMBER OF LINKS> 4", "", "is this a network file"},
		{"net", "800.5", "800,5", `line 11: the link's capacity: "800,5" is not a number`},
		{"net", "800.5", "", "line 11: this link has 9 fields"},
		{"net", "4.00000", "4.5", "line 11: the link's first node"},
		{"net", "14.5", "NaN", "line 12: the link's free-flow time"},
		{"trips", "1500.0", "-1500.0", "line 10: the demand from 1 to 2 is negative"},
		{"trips", "1500.0", "1,500.0", "line 10: the demand from 1 to 2"},
		{"trips", "1500.0", "150.0", "add up to 412.5"},
		{"trips", "2 :", "2", `line 10: expected "destination : demand;"`},
		{"trips", "Origin \t2", "1 : 1;", "line 5: a demand comes before"},
		{"trips", "Origin \t2", "Origin two", "line 5: the origin"},
		{"trips", "ZONES", "LINKS", "this is a network file"},
		{"flow", "4 \t2 ", "2 \t4 ", "line 4: the network has no link from node 2 to node 4"},
		{"flow", "4 \t2 ", "4 \t3 ", "still lacks a flow"},
		{"flow", "1500", "many", "line 5: the link's flow"},
	} {
		_, err := parts[c.part].read(strings.Replace(sample(t, c.part), c.old, c.new, 1))
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %q for %q: error %v, want %q", c.part, c.new, c.old, err, c.want)
		}
	}
}

// carry demands that a network is refused, or its trips conserved.
func carry(t *testing.T, n traffic.Network, trips []traffic.Trip) {
	n.Trips = trips
	s, err := n.Solve(t.Context(), extragrad.Settings{MaxIterations: 5, Threads: 1})
	if err == nil && !(s.Imbalance < 1e-9) {
		t.Errorf("%v with the imbalance %v", s.Status, s.Imbalance)
	}
}

func FuzzReadNetwork(f *testing.F) {
	f.Add(sample(f, "net"))
	f.Fuzz(func(t *testing.T, content string) {
		if n, err := tntp.ReadNetwork(strings.NewReader(content)); err == nil {
			carry(t, n, townTrips)
		}
	})
}

func FuzzReadTrips(f *testing.F) {
	f.Add(sample(f, "trips"))
	f.Fuzz(func(t *testing.T, content string) {
		if trips, err := tntp.ReadTrips(strings.NewReader(content)); err == nil {
			carry(t, town, trips)
		}
	})
}

func FuzzReadFlows(f *testing.F) {
	f.Add(sample(f, "flow"))
	f.Fuzz(func(t *testing.T, content string) {
		if flows, err := tntp.ReadFlows(strings.NewReader(content), town.Links); err == nil && len(flows) != len(town.Links) {
			t.Errorf("%d flows for %d links", len(flows), len(town.Links))
		}
	})
}

func TestMetadataOfTrips(t *testing.T) {
	for _, c := range []struct {
		tags                   string
		demand, toll, distance float64
		notes                  []string
	}{
		{"<NUMBER OF ZONES> 2", 100, 0.5, 0, nil},
		{"<DISTANCE FACTOR> 2", 100, 0.5, 2, nil},
		{"<toll factor> 0", 100, 0, 0, []string{"given twice"}},
		{"<TOTAL OD FLOW> 100\n<DEMAND MULTIPLIER> 1.5", 150, 0.5, 0, []string{"multiplied"}},
		{"<TOTAL OD FLOW> 150\n<DEMAND MULTIPLIER> 1.5", 150, 0.5, 0, []string{"multiplied"}},
		{"<TOTAL OD FLOW> 80", 100, 0.5, 0, []string{"more than the 80"}},
		{"<DISTANCE FACTOR> 2\n<DISTANCE FACTOR> 3\n<VALUE OF TIME> 7", 100, 0.5, 3, []string{"line 2: ", `line 3: the tag "<VALUE OF TIME>" is unknown`}},
	} {
		n := town
		notes, err := tntp.ReadTripsInto(&n, strings.NewReader(c.tags+"\n<END OF METADATA>\nOrigin 1\n2 : 100;"))
		if err != nil || n.Trips[0].Demand != c.demand || n.TollFactor != c.toll || n.DistanceFactor != c.distance || !slices.EqualFunc(notes, c.notes, strings.Contains) {
			t.Errorf("%q gives %+v, %q, %v", c.tags, n, notes, err)
		}
	}
}

func TestNotesOnANetwork(t *testing.T) {
	n, notes, err := tntp.ReadNetworkWithNotes(strings.NewReader("<FIRST THROUGH NODE> 2\n" + strings.Replace(sample(t, "net"), "14.5", "Inf", 1)))
	if err != nil || !math.IsInf(n.Links[2].FreeFlowTime, 1) || !slices.EqualFunc(notes, []string{"closed", "THROUGH"}, strings.Contains) {
		t.Errorf("got %+v, %q, %v", n, notes, err)
	}
}
