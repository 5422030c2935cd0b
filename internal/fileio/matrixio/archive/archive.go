// Package archive opens the zip archives that .npz and .xlsx files are.
package archive

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// Open returns the archive in source, unless its members expand to more than
// free bytes plus text.MaxExpansion times its size. The sizes they declare can be
// trusted for this, because package zip reads no further.
func Open(source *text.Source, free int64) (*zip.Reader, error) {
	if magic, err := source.Peek(2); err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	} else if string(magic) != "PK" {
		return nil, errors.New("the file is not a zip archive, as this format is")
	}
	section := source.Section
	if section == nil {
		var err error
		if section, err = hold(source); err != nil {
			return nil, err
		}
	}
	archive, err := zip.NewReader(section, section.Size())
	if err != nil {
		return nil, fmt.Errorf("the file is truncated or damaged: %w", err)
	}
	expanded := 0.0
	for _, member := range archive.File {
		expanded += float64(member.UncompressedSize64)
	}
	if expanded > float64(free+text.MaxExpansion*source.Stored(section.Size())) {
		return nil, fmt.Errorf("the archive expands to %.0f MiB, over the limit of %d MiB plus %d times its size; if that is meant, save it uncompressed",
			expanded/(1<<20), free>>20, text.MaxExpansion)
	}
	return archive, nil
}
