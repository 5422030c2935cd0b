package frontend

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/extragrad/extragrad/format/tntp"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/traffic"
)

func readNetwork(in *Input) (problem, error) {
	network, err := parse(in, func(r io.Reader) (traffic.Network, error) {
		network, notes, err := tntp.ReadNetworkWithNotes(r)
		in.notes = append(in.notes, notes...)
		return network, err
	})
	if err != nil {
		return problem{}, err
	}
	if err := readTrips(in, &network); err != nil {
		return problem{}, err
	}
	if in.Given("toll-factor") {
		network.TollFactor = in.TollFactor
	}
	if in.Given("distance-factor") {
		network.DistanceFactor = in.DistanceFactor
	}
	if network.TollFactor != 0 || network.DistanceFactor != 0 {
		in.notes = append(in.notes, fmt.Sprintf("toll factor %g, distance factor %g", network.TollFactor, network.DistanceFactor))
	}
	demand := 0.0
	for _, trip := range network.Trips {
		demand += trip.Demand
	}
	return problem{
		solver: solverOf(network, func(s traffic.Solution) answer { return presentFlows(network.Links, s) }),
		kind:   "traffic",
		summary: fmt.Sprintf("road network, %s, demand %s in %s",
			count(len(network.Links), "link"), long(demand), count(len(network.Trips), "origin-destination pair")),
		measure: "relative gap",
		pointReaders: map[string]func(io.Reader) ([]float64, error){
			"tntp": func(r io.Reader) ([]float64, error) { return tntp.ReadFlows(r, network.Links) },
		},
	}, nil
}

func readTrips(in *Input, network *traffic.Network) error {
	read := func(r io.Reader) ([]string, error) { return tntp.ReadTripsInto(network, r) }
	path := in.Trips
	switch {
	case path != "":
	case in.Example != "":
		_, err := parseExample(in.Examples, strings.Replace(in.Path, "_net.", "_trips.", 1), read)
		return err
	case in.Path == StdinPath:
		return Usagef("a network on standard input needs --trips")
	default:
		if path = tripsBeside(in.Path); path == "" {
			return fmt.Errorf("%s: found no *_trips.tntp to match this *_net.tntp; name the trips with --trips", in.Path)
		}
	}
	in.Files, in.notes = append(in.Files, path), append(in.notes, "trips from "+path)
	notes, err := parseFile(path, read)
	in.noteOn(path, notes)
	return err
}

// networkName splits a name such as Town_net.tntp.txt round its "net".
var networkName = regexp.MustCompile(`(?i)^(.*)net((?:\.tntp)?(?:\.\w+)?)$`)

// tripsBeside finds the trips that go with a network, in any letter case and
// compressed or not. It returns "" if there are none.
func tripsBeside(network string) string {
	dir, name := filepath.Split(network)
	parts := networkName.FindStringSubmatch(text.Uncompressed(name))
	if parts == nil {
		return ""
	}
	stem, found := parts[1], ""
	entries, _ := os.ReadDir(filepath.Clean(dir))
	for _, extension := range []string{parts[2], ".tntp", ".txt", ".tntp.txt"} {
		for _, entry := range entries {
			if !strings.EqualFold(text.Uncompressed(entry.Name()), stem+"trips"+extension) {
				continue
			}
			if found = dir + entry.Name(); strings.HasPrefix(entry.Name(), stem) {
				break // The network's own letter case is the best match.
			}
		}
		if found != "" {
			break
		}
	}
	return found
}

func presentFlows(links []traffic.Link, s traffic.Solution) answer {
	from, to := make([]float64, len(links)), make([]float64, len(links))
	for i, link := range links {
		from[i], to[i] = float64(link.From), float64(link.To)
	}
	lines := []line{{"objective", long(s.Objective) + " (Beckmann)"}, {"total cost", long(s.TotalCost)}}
	if s.Imbalance > s.RelativeGap && s.Status == 0 {
		lines = append(lines, line{"imbalance", fmt.Sprintf("%.3g of the demand is not conserved at some node", s.Imbalance)})
	}
	busiest, _ := largest(s.X, longestList)
	label := "links"
	if len(busiest) < len(links) {
		label = "busiest"
	}
	for _, i := range busiest {
		lines = append(lines, line{label, fmt.Sprintf("%d to %d: flow %s, cost %s", links[i].From, links[i].To, short(s.X[i]), short(s.Costs[i]))})
		label = ""
	}
	return answer{
		Result: s.Result,
		value:  s.Objective,
		lines:  lines,
		details: solutionfile.Object{field("from", from), field("to", to), field("costs", s.Costs),
			field("total_cost", s.TotalCost), field("relative_gap", s.RelativeGap), field("imbalance", s.Imbalance)},
		table: []solutionfile.Column{numberColumn("from", from), numberColumn("to", to), numberColumn("flow", s.X), numberColumn("cost", s.Costs)},
	}
}
