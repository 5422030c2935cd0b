package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

// WriteVector writes x as a one-dimensional array of float64.
func WriteVector(w io.Writer, x []float64) error {
	const preamble, alignment = len(magic) + 4, 64
	dictionary := fmt.Sprintf("{'descr': '<f8', 'fortran_order': False, 'shape': (%d,), }", len(x))
	dictionary += strings.Repeat(" ", alignment-1-(preamble+len(dictionary))%alignment) + "\n"
	head := binary.LittleEndian.AppendUint16([]byte(magic+"\x01\x00"), uint16(len(dictionary)))
	if _, err := w.Write(append(head, dictionary...)); err != nil {
		return err
	}
	for values := range slices.Chunk(x, batch) {
		if err := binary.Write(w, binary.LittleEndian, values); err != nil {
			return err
		}
	}
	return nil
}
