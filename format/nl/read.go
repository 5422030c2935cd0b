package nl

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/extragrad/extragrad/internal/expr"
	"github.com/extragrad/extragrad/internal/fileio/ampl"
	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/internal/linalg/memory"
	"github.com/extragrad/extragrad/model/algebraic"
)

const (
	// maxFile keeps the nodes and edges of the expressions within 32 bits.
	maxFile = 1 << 30

	// bytesPerByte is about the memory that a model takes for each byte of its file.
	bytesPerByte = 10
)

// Read reads an .nl file, which may be compressed. The notes say what it left out. An
// error gives the line, or the byte of a binary file.
func Read(r io.Reader) (model algebraic.Model, notes []string, err error) {
	data, err := readAll(r)
	if err != nil {
		return model, nil, err
	}
	header, rest, err := ampl.ReadHeader(data)
	if err == nil {
		err = refuse(header, len(rest))
	}
	if err != nil {
		return model, nil, err
	}
	in := newReader(header, newTokens(header, rest, len(data)))
	for in.more() {
		in.segment()
	}
	if in.checkWhole(); in.err != nil {
		return model, nil, in.err
	}
	if header.Objectives > 1 {
		notes = append(notes, fmt.Sprintf("of the file's %d objectives only the first is used", header.Objectives))
	}
	if in.unended { // The header's counts show any other cut.
		notes = append(notes, "the last line has no end; if no editor removed it, the file may be cut short within its last number")
	}
	return in.finish(), notes, nil
}

func readAll(r io.Reader) (data []byte, err error) {
	in := bufio.NewReader(text.NewSource(r))
	first, err := in.Peek(1)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if !bytes.Equal(first, []byte("b")) {
		data, err = text.ReadAll(in, maxFile)
	} else if data, err = io.ReadAll(io.LimitReader(in, maxFile+1)); len(data) > maxFile {
		err = fmt.Errorf("the file is longer than the limit of %d MiB", maxFile>>20)
	}
	if err != nil {
		return nil, err
	}
	return data, memory.Require(bytesPerByte * len(data))
}

// refuse returns what the header shows to be wrong with a file of the given length.
func refuse(h ampl.Header, length int) error {
	switch {
	case h.Functions > 0:
		return text.Errorf(6, 0, "imported functions are not supported; write the external function as a formula")
	case h.LogicalRows > 0:
		return text.Errorf(2, 0, "logical constraints are not supported")
	case h.Variables+h.Rows+h.Objectives+h.Defined > length:
		return text.Errorf(2, 0, "the header declares more variables and rows than the rest can hold, so %s or damaged", cutShort)
	}
	return nil
}

// reader gathers the segments of a file.
type reader struct {
	ampl.Header
	*tokens
	builder *expr.Builder
	model   algebraic.Model

	rows, objectives               []function
	defined                        []expr.Node
	rowNonzeros, objectiveNonzeros int

	waiting  []pending
	operands []expr.Node
}

func newReader(h ampl.Header, t *tokens) *reader {
	return &reader{
		Header: h, tokens: t, builder: expr.NewBuilder(h.Variables),
		model:      algebraic.Model{Start: make([]float64, h.Variables)},
		rows:       slices.Repeat([]function{{nonlinear: absent}}, h.Rows),
		objectives: slices.Repeat([]function{{nonlinear: absent}}, h.Objectives),
		defined:    slices.Repeat([]expr.Node{absent}, h.Defined),
	}
}

// checkWhole fails unless all has come that the header announced. Nothing marks the end
// of a file, and what is left of one may well be another model.
func (r *reader) checkWhole() {
	lacks := func(f function) bool { return f.nonlinear == absent }
	switch {
	case len(r.model.Lower) < r.Variables:
		r.fail("%s: the bounds of the variables (segment b) are missing", cutShort)
	case len(r.model.RowLower) < r.Rows:
		r.fail("%s: the bounds of the rows (segment r) are missing", cutShort)
	case slices.ContainsFunc(r.rows, lacks):
		r.fail("%s: segment C%d is missing", cutShort, slices.IndexFunc(r.rows, lacks))
	case slices.ContainsFunc(r.objectives, lacks):
		r.fail("%s: segment O%d is missing", cutShort, slices.IndexFunc(r.objectives, lacks))
	case r.rowNonzeros < r.RowNonzeros:
		r.fail("%s: its J segments have %d of the %d entries that the header declares", cutShort, r.rowNonzeros, r.RowNonzeros)
	case r.objectiveNonzeros < r.ObjectiveNonzeros:
		r.fail("%s: its G segments have %d of the %d entries that the header declares", cutShort, r.objectiveNonzeros, r.ObjectiveNonzeros)
	}
}

func (r *reader) finish() algebraic.Model {
	objective := function{nonlinear: absent}
	if r.Objectives > 0 {
		objective = r.objectives[0]
	}
	outputs := make([]expr.Node, r.Rows+1)
	for i, f := range append(r.rows, objective) {
		outputs[i] = f.sum(r.builder)
	}
	r.model.Functions = r.builder.Graph(outputs...)
	if len(r.Integers) > 0 {
		r.model.Integer = make([]bool, r.Variables)
	}
	for _, run := range r.Integers {
		for j := run[0]; j < run[1]; j++ {
			r.model.Integer[j] = true
		}
	}
	return r.model
}

// ReadNames reads the first count names of a .row or .col file, which has one a line.
func ReadNames(r io.Reader, count int) ([]string, error) {
	var names []string
	lines := text.NewScanner(r)
	for len(names) < count && lines.Scan() {
		names = append(names, string(bytes.TrimSpace(lines.Bytes())))
	}
	if err := lines.Err(); err != nil {
		return nil, err
	}
	if len(names) < count {
		return nil, fmt.Errorf("it has %d of the %d names that the model needs", len(names), count)
	}
	return names, nil
}
