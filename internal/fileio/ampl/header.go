// Package ampl holds the two ends of the protocol by which modelling languages drive a
// solver: the header of an .nl file, and the .sol file that answers it. The format is
// Gay's, from "Writing .nl Files" (2005) and "Hooking Your Solver to AMPL" (1997).
package ampl

import (
	"bytes"
	"errors"
	"fmt"
	"math"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// HeaderLines is the length of the header, which is text even in a binary file.
const HeaderLines = 10

// Header is the start of an .nl file.
type Header struct {
	Binary, BigEndian bool

	// Options are echoed in the .sol file, and so is BoundTolerance if they ask for it.
	Options        []int
	BoundTolerance float64

	Variables, Rows, Objectives     int
	LogicalRows, Functions, Defined int
	RowNonzeros, ObjectiveNonzeros  int

	// Integers are the runs of integer variables, each as its first and one past its last.
	Integers [][2]int
}

// A header's lines have at least these many numbers; the first is read apart.
var leastNumbers = [HeaderLines]int{0, 3, 2, 2, 2, 2, 2, 2, 2, 5}

// ErrNotNL says that a file does not begin as an .nl file does.
var ErrNotNL = errors.New(`this is not an .nl file, which begins with "g" or "b" and a digit`)

// ReadHeader parses the header at the start of data, and returns what follows it.
func ReadHeader(data []byte) (h Header, rest []byte, err error) {
	if len(data) < 2 || data[0] != 'g' && data[0] != 'b' || data[1] > '9' {
		return h, nil, &text.Error{Line: 1, Err: ErrNotNL}
	}
	h.Binary, rest = data[0] == 'b', data[1:]
	var numbers [HeaderLines][6]int
	for k := range numbers {
		line, after, ended := bytes.Cut(rest, []byte("\n"))
		if rest = after; !ended {
			return Header{}, nil, text.Errorf(k+1, 0, "the file ends within its header of %d lines", HeaderLines)
		}
		line, _, _ = bytes.Cut(line, []byte("#"))
		if k == 0 {
			err = h.readOptions(text.FirstFields(nil, line, maxOptions+2))
		} else {
			err = readCounts(numbers[k][:], text.FirstFields(nil, line, len(numbers[k])), leastNumbers[k])
		}
		if err != nil {
			return Header{}, nil, &text.Error{Line: k + 1, Err: err}
		}
	}
	return h, rest, h.take(&numbers)
}

func (h *Header) take(numbers *[HeaderLines][6]int) error {
	sizes, nonlinear, discrete := numbers[1], numbers[4], numbers[6]
	h.Variables, h.Rows, h.Objectives, h.LogicalRows = sizes[0], sizes[1], sizes[2], sizes[5]
	h.Functions, h.BigEndian = numbers[5][1], numbers[5][2] == 2
	h.RowNonzeros, h.ObjectiveNonzeros = numbers[7][0], numbers[7][1]
	for _, count := range numbers[9][:5] {
		h.Defined += count
	}
	// The variables are ordered: nonlinear in rows and objectives, in rows, in
	// objectives, and linear. The integers come last in each group.
	ends := [...]int{nonlinear[2], nonlinear[0], nonlinear[1], h.Variables}
	for k, count := range [...]int{discrete[2], discrete[3], discrete[4], discrete[0] + discrete[1]} {
		if count == 0 {
			continue
		}
		if count > ends[k] || ends[k] > h.Variables {
			return text.Errorf(7, 0, "%d integer variables do not fit the counts of variables above", count)
		}
		h.Integers = append(h.Integers, [2]int{ends[k] - count, ends[k]})
	}
	return nil
}

const maxOptions = 9

func (h *Header) readOptions(words [][]byte) (err error) {
	if len(words) == 0 {
		return nil
	}
	count, err := text.Int(words[0])
	if err != nil || count < 0 || count > maxOptions {
		return ErrNotNL
	}
	h.Options = make([]int, count)
	for k, word := range words[1:min(len(words), count+1)] {
		if h.Options[k], err = text.Int(word); err != nil {
			return err
		}
	}
	if h.hasBoundTolerance() && len(words) > count+1 {
		h.BoundTolerance, err = text.Number(words[count+1])
	}
	return err
}

func (h *Header) hasBoundTolerance() bool { return len(h.Options) > 1 && h.Options[1] == 3 }

func readCounts(dst []int, words [][]byte, least int) (err error) {
	if len(words) < least {
		return fmt.Errorf("expected at least %d counts, found %d", least, len(words))
	}
	for k, word := range words {
		if dst[k], err = text.Int(word); err != nil {
			return err
		}
		if dst[k] < 0 || dst[k] > math.MaxInt32/8 {
			return fmt.Errorf("the count %d is negative or too large", dst[k])
		}
	}
	return nil
}
