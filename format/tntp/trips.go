package tntp

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/traffic"
)

// ReadTrips reads a trip table, leaving out the entries of zero demand and applying
// any <DEMAND MULTIPLIER>. A table that adds up to less than its <TOTAL OD FLOW> is
// taken to be truncated. Use [ReadTripsInto] for all that the file may say.
func ReadTrips(r io.Reader) ([]traffic.Trip, error) {
	var network traffic.Network
	_, err := ReadTripsInto(&network, r)
	return network.Trips, err
}

// ReadTripsInto sets a network's trips as [ReadTrips] reads them, and its toll and
// distance factors if the file states them. The notes tell a person what was applied
// or ignored, in words that may change. After an error the network is as it was.
func ReadTripsInto(network *traffic.Network, r io.Reader) (notes []string, err error) {
	if network == nil {
		return nil, errors.New("tntp: the network is nil")
	}
	t, updated := tripTable{file: newFile(r), multiplier: 1}, *network
	if err := t.readMetadata(); err != nil {
		return nil, err
	}
	if _, ok := t.metadata["NUMBER OF LINKS"]; ok {
		return nil, errors.New("this is a network file, not a trip table (*_trips.tntp)")
	}
	if err := cmp.Or(t.lookUpFactors(&updated), lookUp(t.file, "DEMAND MULTIPLIER", positive, &t.multiplier)); err != nil {
		return nil, err
	}
	for t.next() {
		if err := t.readLine(); err != nil {
			return nil, err
		}
	}
	if err := cmp.Or(t.Err(), t.checkComplete()); err != nil {
		return nil, err
	}
	if t.multiplier != 1 {
		t.notef("each demand was multiplied by the <DEMAND MULTIPLIER> %g", t.multiplier)
	}
	if network.TollFactor != 0 && updated.TollFactor != network.TollFactor || network.DistanceFactor != 0 && updated.DistanceFactor != network.DistanceFactor {
		t.notef("a toll or distance factor is given twice; that of the trips replaces the network's")
	}
	updated.Trips = t.trips
	*network = updated
	return t.finalNotes(), nil
}

func positive(s string) (float64, error) {
	x, err := text.Number(s)
	if err == nil && x <= 0 {
		err = fmt.Errorf("%v is not positive", x)
	}
	return x, err
}

type tripTable struct {
	*file
	trips      []traffic.Trip
	sum        float64 // of the demands as written
	multiplier float64

	origin    int
	hasOrigin bool

	// open says that the file stops in an entry, without a semicolon or a line end.
	open bool
}

// readLine reads "Origin 3", or entries such as "4 : 12.5;", or both.
func (t *tripTable) readLine() error {
	const keyword = "origin"
	rest := t.content
	t.open = !t.Ended() && !bytes.HasSuffix(rest, []byte(";"))
	if len(rest) >= len(keyword) && bytes.EqualFold(rest[:len(keyword)], []byte(keyword)) {
		rest = bytes.TrimSpace(rest[len(keyword):])
		n := bytes.IndexAny(rest, " \t;")
		if n < 0 {
			n = len(rest)
		}
		origin, err := text.Int(rest[:n])
		if err != nil {
			return t.Errorf("the origin: %w", err)
		}
		t.origin, t.hasOrigin, rest = origin, true, rest[n:]
	}
	for entry := range bytes.SplitSeq(rest, []byte(";")) {
		if entry = bytes.TrimSpace(entry); len(entry) == 0 {
			continue
		}
		if err := t.readEntry(entry); err != nil {
			return err
		}
	}
	return nil
}

func (t *tripTable) readEntry(entry []byte) error {
	node, amount, ok := bytes.Cut(entry, []byte(":"))
	if !ok {
		return t.Errorf(`expected "destination : demand;", found %s`, text.Quote(entry))
	}
	if !t.hasOrigin {
		return t.Errorf(`a demand comes before the first "Origin" line`)
	}
	to, err := text.Int(bytes.TrimSpace(node))
	if err != nil {
		return t.Errorf("a destination of origin %d: %w", t.origin, err)
	}
	demand, err := text.Number(bytes.TrimSpace(amount))
	switch {
	case err != nil:
		return t.Errorf("the demand from %d to %d: %w", t.origin, to, err)
	case demand < 0:
		return t.Errorf("the demand from %d to %d is negative: %v", t.origin, to, demand)
	case len(t.trips) == text.MaxDimension:
		return t.Errorf("there are more than %d trips", text.MaxDimension)
	case demand > 0:
		t.trips = append(t.trips, traffic.Trip{From: t.origin, To: to, Demand: demand * t.multiplier})
		t.sum += demand
	}
	return nil
}

// checkComplete looks for signs of truncation, as the format has no end marker.
func (t *tripTable) checkComplete() error {
	const name = "TOTAL OD FLOW"
	const summation = 1e-9 // relative rounding in a sum of millions of entries
	const excess = 1e-3    // beyond what rounding each entry explains
	var total float64
	if err := lookUp(t.file, name, text.Number, &total); err != nil {
		return err
	}
	rounding := 0.0
	if it := t.metadata[name]; it != nil {
		rounding = lastPlace(it.value) / 2
	}
	// The total may be that of the demands as written, or as multiplied.
	if math.Abs(total-t.sum*t.multiplier) <= rounding+summation*total {
		t.sum *= t.multiplier
	}
	shortfall := total - t.sum - summation*total
	switch {
	case shortfall > rounding:
		return t.Errorf("the trips add up to %.10g, but <%s> is %.10g; the file is truncated, or that line must be corrected or removed", t.sum, name, total)
	case !t.hasOrigin:
		return t.Errorf(`the file ends before the first "Origin" line; is it truncated?`)
	case t.open && (total == 0 || shortfall > 0):
		return t.Errorf("the last line looks truncated; if it is whole, end it with a semicolon")
	case total > 0 && t.sum > total+rounding+excess*total:
		t.notef("the trips add up to %.10g, more than the %.10g of <%s>", t.sum, total, name)
	}
	return nil
}

// lastPlace returns the value of a unit in the last digit of a number as written.
func lastPlace(number string) float64 {
	mantissa, exponent, _ := strings.Cut(strings.ToLower(number), "e")
	_, decimals, _ := strings.Cut(mantissa, ".")
	power, _ := strconv.Atoi(exponent) // zero if there is none
	return math.Pow10(power - len(decimals))
}
