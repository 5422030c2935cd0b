package tntp

import (
	"cmp"
	"errors"
	"io"
	"math"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/traffic"
)

// A link's row has its two nodes, capacity, length, free-flow time, B and power,
// and then usually its speed, toll and type.
const (
	leastFields = 7
	usualFields = 10
)

// ReadNetwork reads the links of a network, its first through node, and its toll
// and distance factors if the metadata states them. It leaves Trips nil.
func ReadNetwork(r io.Reader) (traffic.Network, error) {
	network, _, err := ReadNetworkWithNotes(r)
	return network, err
}

// ReadNetworkWithNotes is [ReadNetwork] with notes that tell a person what was
// ignored. Their wording may change.
func ReadNetworkWithNotes(r io.Reader) (traffic.Network, []string, error) {
	f := newFile(r)
	if err := f.readMetadata(); err != nil {
		return traffic.Network{}, nil, err
	}
	var network traffic.Network
	var declared int
	err := cmp.Or(
		lookUp(f, "NUMBER OF LINKS", text.Int, &declared),
		lookUp(f, "FIRST THRU NODE", text.Int, &network.FirstThroughNode),
		f.lookUpFactors(&network),
	)
	if err == nil {
		network.Links, err = f.readLinks(declared)
	}
	if err != nil {
		return traffic.Network{}, nil, err
	}
	if closed := countClosed(network.Links); closed > 0 {
		f.notef("links closed by an infinite free-flow time: %d", closed)
	}
	return network, f.finalNotes(), nil
}

func countClosed(links []traffic.Link) (n int) {
	for _, l := range links {
		if math.IsInf(l.FreeFlowTime, 1) {
			n++
		}
	}
	return n
}

func (f *file) readLinks(declared int) ([]traffic.Link, error) {
	if declared <= 0 {
		return nil, errors.New("the metadata gives no positive <NUMBER OF LINKS>; is this a network file (*_net.tntp)?")
	}
	if declared > text.MaxDimension {
		return nil, text.Errorf(f.metadata["NUMBER OF LINKS"].line, 0, "%d links are more than the limit of %d", declared, text.MaxDimension)
	}
	var links []traffic.Link
	var fields [][]byte
	width := 0
	for f.next() {
		var closed bool
		fields, closed = f.row(fields)
		width = cmp.Or(width, len(fields))
		switch {
		case len(links) == declared:
			return nil, f.Errorf("there are more links than the %d of <NUMBER OF LINKS>", declared)
		case len(fields) < leastFields:
			return nil, f.Errorf("a link needs %d fields between spaces or tabs (two nodes, capacity, length, free-flow time, B, power), but this has %d", leastFields, len(fields))
		case len(fields) != width:
			return nil, f.Errorf("this link has %d fields, but the first has %d", len(fields), width)
		case len(fields) < usualFields && !closed && !f.Ended():
			return nil, f.Errorf("the last link looks truncated; if it is whole, end it with a semicolon")
		}
		link, err := f.parseLink(fields)
		if err != nil {
			return nil, err
		}
		links = append(links, link)
	}
	if err := f.Err(); err != nil {
		return nil, err
	}
	if len(links) < declared {
		return nil, f.Errorf("the file ends after %d of the %d links of <NUMBER OF LINKS>; is it truncated?", len(links), declared)
	}
	return links, nil
}

func (f *file) parseLink(fields [][]byte) (l traffic.Link, err error) {
	if l.From, l.To, err = f.ends(fields); err != nil {
		return l, err
	}
	names := [...]string{2: "capacity", "length", "free-flow time", "B", "power", 8: "toll"}
	for i, dst := range [...]*float64{2: &l.Capacity, &l.Length, &l.FreeFlowTime, &l.B, &l.Power, 8: &l.Toll} {
		if dst == nil || i >= len(fields) {
			continue
		}
		// A road may be closed or never congest. Package traffic refuses other infinities.
		if *dst, err = text.NumberOrInf(fields[i]); err != nil {
			return l, f.Errorf("the link's %s: %w", names[i], err)
		}
	}
	return l, nil
}
