package problemfile

import (
	"bytes"
	"fmt"

	"github.com/extragrad/extragrad/internal/linalg/memory"
)

// These limits keep the parser and the tree under 1 GB.
const (
	maxBytes   = 64 << 20
	maxEntries = 2_000_000 // in arrays; a 1400-square matrix fits
	maxKeys    = 1_500_000 // a model of 200,000 variables fits
	maxDepth   = 32        // of brackets, and of a dotted key

	bytesPerEntry, bytesPerKey = 200, 300 // at the peak, as measured
)

// maxRandomSize bounds the work that a few bytes can ask for: the generator
// factorises two dense matrices of half this size.
const maxRandomSize = 10_000

// randomBytes is the generator's peak memory: twelve such matrices.
func randomBytes(size int) int { return 12 * 8 * (size / 2) * (size / 2) }

// checkLimits counts punctuation outside strings and comments, before the
// parser builds anything. Faults of syntax are left to the parser.
func checkLimits(data []byte) error {
	var depth, dots, entries, keys int
	for i := 0; i < len(data); i++ {
		switch data[i] {
		case '#':
			i += lineLength(data[i:]) - 1
		case '"', '\'':
			i += stringLength(data[i:]) - 1
		case '.':
			dots++
		case '=':
			keys, dots = keys+1+dots, 0
		case '[', '{':
			depth, keys, dots = depth+1, keys+1, 0
		case ']', '}':
			depth, keys, dots = max(depth-1, 0), keys+dots, 0
		case ',':
			entries, dots = entries+1, 0
		case '\n':
			dots = 0
		}
		var excess string
		switch {
		case depth > maxDepth || dots > maxDepth:
			excess = fmt.Sprintf("nested more than %d deep", maxDepth)
		case entries > maxEntries:
			excess = fmt.Sprintf("more than %d inline entries; put large arrays in matrix files", maxEntries)
		case keys > maxKeys:
			excess = fmt.Sprintf("more than %d keys, tables and arrays", maxKeys)
		default:
			continue
		}
		return fmt.Errorf("line %d: %s", lineAt(data, i), excess)
	}
	return memory.Require(entries*bytesPerEntry + keys*bytesPerKey)
}

func lineLength(data []byte) int {
	if end := bytes.IndexByte(data, '\n'); end >= 0 {
		return end
	}
	return len(data)
}

// stringLength returns the length of the string that opens data, quotes included.
func stringLength(data []byte) int {
	quote, delimiter := data[0], data[:1]
	if len(data) >= 3 && data[1] == quote && data[2] == quote {
		delimiter = data[:3]
	}
	for i := len(delimiter); i < len(data); i++ {
		if data[i] == '\\' && quote == '"' {
			i++
		} else if bytes.HasPrefix(data[i:], delimiter) {
			// Quotes just before a triple delimiter belong to the string.
			return len(data) - len(bytes.TrimLeft(data[i:], string(quote)))
		}
	}
	return len(data)
}
