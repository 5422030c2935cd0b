package tntp

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/extragrad/extragrad/internal/fileio/text"
	"github.com/extragrad/extragrad/model/traffic"
)

// item is the value of a line of metadata.
type item struct {
	value string
	line  int
	used  bool
}

// redundant are the tags that only repeat what the rows show.
var redundant = []string{"NUMBER OF ZONES", "NUMBER OF NODES", "ORIGINAL HEADER"}

// readMetadata reads the lines of the form <NAME> value that open a file.
func (f *file) readMetadata() error {
	for f.next() {
		tag, value, closed := strings.Cut(string(f.content), ">")
		tag, opened := strings.CutPrefix(tag, "<")
		if !opened || !closed {
			return f.Errorf("expected metadata such as <NUMBER OF ZONES>, or <END OF METADATA>, found %s", text.Quote(f.content))
		}
		name, value := strings.ToUpper(strings.Join(strings.Fields(tag), " ")), strings.TrimSpace(value)
		if name == "END OF METADATA" {
			return nil
		}
		if len(f.metadata)+len(f.notes) >= maxItems {
			return f.Errorf("there are more than %d items of metadata", maxItems)
		}
		if old := f.metadata[name]; old != nil && old.value != value {
			f.notef("line %d: the tag %s is given twice; the later value, %s, holds", f.Line(), text.Quote("<"+name+">"), text.Quote(value))
		}
		f.metadata[name] = &item{value: value, line: f.Line(), used: slices.Contains(redundant, name)}
	}
	if err := f.Err(); err != nil {
		return err
	}
	return errors.New("the file ends before <END OF METADATA>; is it truncated?")
}

// lookUp parses an item of metadata into dst, which it leaves alone if there is none.
func lookUp[T any](f *file, name string, parse func(string) (T, error), dst *T) error {
	it := f.metadata[name]
	if it == nil {
		return nil
	}
	value, err := parse(it.value)
	if err != nil {
		return text.Errorf(it.line, 0, "<%s>: %w", name, err)
	}
	*dst, it.used = value, true
	return nil
}

// lookUpFactors reads the two factors that either file may state.
func (f *file) lookUpFactors(n *traffic.Network) error {
	return cmp.Or(lookUp(f, "TOLL FACTOR", text.Number, &n.TollFactor), lookUp(f, "DISTANCE FACTOR", text.Number, &n.DistanceFactor))
}

func (f *file) notef(format string, args ...any) {
	f.notes = append(f.notes, fmt.Sprintf(format, args...))
}

// finalNotes adds to the notes each tag that nothing looked up.
func (f *file) finalNotes() []string {
	byLine := func(a, b string) int { return f.metadata[a].line - f.metadata[b].line }
	for _, name := range slices.SortedFunc(maps.Keys(f.metadata), byLine) {
		if it := f.metadata[name]; !it.used {
			f.notef("line %d: the tag %s is unknown in this kind of file, and was ignored", it.line, text.Quote("<"+name+">"))
		}
	}
	return f.notes
}
