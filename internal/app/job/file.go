package job

import (
	"fmt"
	"strings"

	"github.com/extragrad/extragrad/format/matrixfile"
	"github.com/extragrad/extragrad/internal/app/frontend"
)

// readFile takes the command's flags for a file, with _ for -.
func (r *run) readFile() (*frontend.Input, error) {
	r.require("path")
	given := map[string]bool{}
	for name := range r.all {
		given[strings.ReplaceAll(name, "_", "-")] = true
	}
	source := &frontend.Source{
		Path: r.text("path"), OpenMatrix: matrixfile.Open,
		Given: func(flag string) bool { return given[flag] },
		Table: matrixfile.Options{
			Sheet: r.text("sheet"), Delimiter: r.text("delimiter"), Decimal: r.text("decimal"),
			Labels: r.text("labels"), Encoding: r.text("encoding"),
		},
		Relax: r.flag("relax"), Trips: r.text("trips"), Equilibria: r.count("equilibria", 1),
		TollFactor: r.number("toll_factor", 0), DistanceFactor: r.number("distance_factor", 0),
	}
	if source.Path == frontend.StdinPath {
		source.Path = "./" + source.Path // Standard input belongs to the caller.
	}
	if r.has("format") {
		source.Format = r.choice("format", frontend.FormatNames())
	}
	startFile, parameters := r.text("start_file"), map[string]float64{}
	for _, name := range r.below("parameters") {
		parameters[name] = r.number("parameters."+name, 0)
	}
	if err := r.finish(); err != nil {
		return nil, err
	}
	return r.unlessCancelled(func() (*frontend.Input, error) {
		if err := source.Settle(); err != nil {
			return nil, err
		}
		in, err := source.Read()
		if err == nil {
			err = in.SetParameters(parameters)
		}
		if err == nil && startFile != "" {
			err = in.ReadPoint(startFile)
		}
		return in, err
	})
}

// unlessCancelled does not wait for a reader once the job is cancelled, since readers
// take no context. read must use none of the caller's memory.
func (r *run) unlessCancelled(read func() (*frontend.Input, error)) (*frontend.Input, error) {
	var (
		in    *frontend.Input
		err   error
		ended = make(chan any, 1)
	)
	go func() {
		defer func() { ended <- recover() }()
		in, err = read()
	}()
	select {
	case <-r.ctx.Done():
		return nil, fmt.Errorf("cancelled while reading: %w", ErrAborted)
	case cause := <-ended:
		if cause != nil {
			panic(cause)
		}
		return in, err
	}
}
