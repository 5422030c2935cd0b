package cli

import (
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/extragrad/extragrad/internal/app/frontend"
	"github.com/extragrad/extragrad/internal/fileio/atomicfile"
	"github.com/extragrad/extragrad/internal/fileio/solutionfile"
)

// outputFormat is a path's extension. Unlike an input, an output is never gzipped.
func outputFormat(path string) string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
}

// probeOutputs fails if one of the outputs cannot be written. Empty paths, here
// and below, stand for outputs that were not asked for.
func probeOutputs(outputs ...string) error {
	for _, path := range outputs {
		if path == "" {
			continue
		}
		if err := atomicfile.Probe(path); err != nil {
			return err
		}
	}
	return nil
}

// protect fails if one of the outputs would replace one of the kept files.
func protect(kept []string, outputs ...string) error {
	for _, output := range outputs {
		for _, path := range kept {
			if output != "" && path != "" && sameFile(output, path) {
				return frontend.Usagef("writing %s would overwrite %s, which this run also uses; choose another name", output, path)
			}
		}
	}
	return nil
}

// sameFile also works for files that do not exist yet.
func sameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(infoA, infoB)
	}
	absA, errA := filepath.Abs(a)
	absB, errB := filepath.Abs(b)
	return errA == nil && errB == nil && absA == absB
}

// save does nothing for an empty path.
func save(path string, r frontend.Report) error {
	if path == "" {
		return nil
	}
	return atomicfile.Write(path, func(w io.Writer) error { return solutionfile.Write(w, outputFormat(path), r.Record()) })
}

// saveTrace does nothing for an empty path.
func saveTrace(path string, past *frontend.History) error {
	if path == "" {
		return nil
	}
	trace := solutionfile.Solution{Table: past.Trace().Columns()}
	return atomicfile.Write(path, func(w io.Writer) error { return solutionfile.Write(w, "csv", trace) })
}
