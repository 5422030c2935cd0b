package solutionfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

func readJSON(data []byte) (p Point, err error) {
	var saved struct {
		Version                       float64 `json:"format_version"`
		X, Duals, Farkas, Ray, Status json.RawMessage
	}
	var whole any = &saved
	if bytes.HasPrefix(bytes.TrimSpace(data), []byte("[")) {
		whole = &saved.X
	}
	err = json.Unmarshal(data, whole)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return p, text.Errorf(1+bytes.Count(data[:syntax.Offset], []byte("\n")), 0, "not valid JSON: %w", err)
	}
	switch {
	case saved.Version > version:
		return p, fmt.Errorf("format_version %g is from a later release; this one reads %d", saved.Version, version)
	case saved.X == nil:
		return p, errors.New(`want an array of numbers, or an object with one as "x"`)
	case err != nil:
		return p, errors.New("format_version is not a number")
	}
	if p.X, err = numbers("x", saved.X); err != nil {
		return Point{}, err
	}
	if len(p.X) == 0 {
		return Point{}, ErrEmpty
	}
	optional := func(name string, array json.RawMessage) (v []float64) {
		if err == nil && array != nil && string(array) != "null" {
			v, err = numbers(name, array)
		}
		return v
	}
	p.Duals, p.Farkas, p.Ray = optional("duals", saved.Duals), optional("farkas", saved.Farkas), optional("ray", saved.Ray)
	p.Infeasible = p.Farkas != nil || string(saved.Status) == `"infeasible"`
	return p, err
}

// numbers parses valid JSON as an array of numbers. Package json would take a null
// for zero.
func numbers(name string, array []byte) ([]float64, error) {
	if array[0] != '[' {
		return nil, fmt.Errorf("%s is %s; want an array of numbers", name, text.Quote(array))
	}
	entries := bytes.TrimSpace(array[1 : len(array)-1])
	if len(entries) == 0 {
		return nil, nil
	}
	n := 1 + bytes.Count(entries, []byte(","))
	if n > maxCoordinates {
		return nil, fmt.Errorf("%s has %w", name, errTooLong)
	}
	x := make([]float64, 0, n)
	for entry := range bytes.SplitSeq(entries, []byte(",")) {
		entry = bytes.TrimSpace(entry)
		value, ok := text.Decimal(entry)
		if !ok {
			return nil, fmt.Errorf("entry %d of %s is %s; want a finite number", len(x)+1, name, text.Quote(entry))
		}
		x = append(x, value)
	}
	return x, nil
}
