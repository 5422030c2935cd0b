package traffic_test

import (
	"io"
	"math"
	"os"
	"path"
	"strings"
	"testing"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/format/tntp"
	"github.com/extragrad/extragrad/internal/testkit/dataset"
	"github.com/extragrad/extragrad/model/traffic"
)

// city is a public network with its known objective.
type city struct {
	dataset.Answer
	name  string
	large bool
}

const cityTolerance = 1e-8

func cities(t testing.TB) (list []city) {
	for _, a := range dataset.Answers(t, "traffic") {
		name, _, _ := strings.Cut(path.Base(a.Name), "_")
		list = append(list, city{Answer: a, name: name, large: name == "Barcelona" || name == "ChicagoSketch"})
	}
	return list
}

func readPart[T any](t testing.TB, c city, part string, read func(io.Reader) (T, error)) T {
	t.Helper()
	dir, name := path.Split(c.Path)
	file, err := os.Open(dir + strings.Replace(name, "_net", part, 1))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	value, err := read(file)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func (c city) network(t testing.TB) traffic.Network {
	n := readPart(t, c, "_net", tntp.ReadNetwork)
	n.Trips = readPart(t, c, "_trips", tntp.ReadTrips)
	if c.name == "ChicagoSketch" { // published with the network, but in none of its files
		n.TollFactor, n.DistanceFactor = 0.02, 0.04
	}
	return n
}

func TestPublicNetworks(t *testing.T) {
	for _, c := range cities(t) {
		t.Run(c.name, func(t *testing.T) {
			if c.large && testing.Short() {
				t.Skip("a large network")
			}
			s := solveAndVerify(t, c.network(t), extragrad.Settings{Tolerance: cityTolerance})
			// By convexity, the objective exceeds its least value by at most the gap.
			want := c.Values[0]
			if excess := s.Objective - want; excess < -1e-11*want || excess > cityTolerance*s.TotalCost+1e-11*want {
				t.Errorf("objective %v, want %v", s.Objective, want)
			}
		})
	}
}

func TestPublicNetworksUnderThreeTimesTheirDemand(t *testing.T) {
	for _, c := range cities(t) {
		if c.name == "ChicagoSketch" || c.large && testing.Short() {
			continue
		}
		n := c.network(t)
		for i := range n.Trips {
			n.Trips[i].Demand *= 3
		}
		solveAndVerify(t, n, extragrad.Settings{Tolerance: cityTolerance, MaxIterations: 2000})
	}
}

func TestCheckAcceptsThePublishedFlows(t *testing.T) {
	for _, c := range cities(t) {
		if c.name == "Braess" { // it has none
			continue
		}
		n := c.network(t)
		s, err := n.Check(readPart(t, c, "_flow", func(r io.Reader) ([]float64, error) { return tntp.ReadFlows(r, n.Links) }))
		if err != nil || s.Accuracy > 1e-11 || math.Abs(s.Objective/c.Values[0]-1) > 1e-11 {
			t.Errorf("%s: accuracy %g and objective %v, want %v; error %v", c.name, s.Accuracy, s.Objective, c.Values[0], err)
		}
	}
}

func BenchmarkPublicNetworks(b *testing.B) {
	for _, c := range cities(b) {
		b.Run(c.name, func(b *testing.B) {
			n := c.network(b)
			for b.Loop() {
				s, err := n.Solve(b.Context(), extragrad.Settings{Tolerance: cityTolerance})
				if err != nil || s.Status != extragrad.Solved {
					b.Fatal(s.Status, err)
				}
				b.ReportMetric(float64(s.Iterations), "iterations")
				b.ReportMetric(1e9*math.Abs(s.Objective/c.Values[0]-1), "objective-error-ppb")
			}
		})
	}
}
