package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"

	"github.com/extragrad/extragrad/internal/linalg/memory"
)

var errBinary = errors.New("the file holds a zero byte, so it is not text, or is damaged")

// Decoder reads a file as UTF-8 with "\n" line ends and no byte-order mark.
type Decoder struct {
	io.Reader
	cleaner cleaner
}

// Decode returns the text of r, which may be compressed. UTF-16 and UTF-32 are
// recognised, and bytes that are not UTF-8 are taken as Windows-1252.
func Decode(r io.Reader) *Decoder {
	return decode(r, nil)
}

// DecodeAs is like [Decode] for text in a named encoding, such as windows-1251.
// An empty name, or a byte-order mark, leaves the choice to the file.
func DecodeAs(r io.Reader, name string) (*Decoder, error) {
	named, err := Encoding(name)
	if err != nil {
		return nil, err
	}
	return decode(r, named), nil
}

// Encoding returns the encoding of that name, or nil for an empty name.
func Encoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	for _, alias := range []string{name, strings.ReplaceAll(name, "-", ""), strings.ReplaceAll(name, "_", "-")} {
		if named, err := htmlindex.Get(alias); err == nil {
			return named, nil
		}
		if named, err := ianaindex.IANA.Encoding(alias); err == nil && named != nil {
			return named, nil
		}
	}
	return nil, fmt.Errorf("unknown encoding %s; use a name such as utf-8, utf-16le, windows-1251 or shift_jis", Quote(name))
}

func decode(r io.Reader, named encoding.Encoding) *Decoder {
	source := NewSource(r)
	head, _ := source.Peek(1024)
	chosen := marked(head)
	if chosen == nil {
		chosen = named
	}
	if chosen == nil {
		chosen = unmarkedUTF16(head)
	}
	r = source
	if source.archive != nil {
		r = &sticky{err: source.notOneFile()}
	}
	if chosen != nil && chosen != unicode.UTF8 {
		r = transform.NewReader(r, chosen.NewDecoder())
	}
	d := new(Decoder)
	d.Reader = transform.NewReader(r, &d.cleaner)
	return d
}

// Guessed reports whether any byte so far was taken as Windows-1252.
func (d *Decoder) Guessed() bool { return d.cleaner.guessed }

// ReadAll returns the whole text of r as [Decode] gives it, or an error if that
// is longer than limit bytes or does not fit in memory.
func ReadAll(r io.Reader, limit int64) ([]byte, error) {
	source := NewSource(r)
	decoded, room := Decode(source), int64(4<<10)
	if source.Section != nil {
		room = source.Section.Size()
	}
	for content := []byte{}; int64(len(content)) <= limit; {
		if len(content) == cap(content) {
			// The extra byte leaves room for the read that meets the end.
			size := int(min(max(room, 2*int64(len(content))), limit, math.MaxInt-1)) + 1
			if err := memory.Require(size); err != nil {
				return nil, err
			}
			content = append(make([]byte, 0, size), content...)
		}
		n, err := decoded.Read(content[len(content):cap(content)])
		content = content[:len(content)+n]
		if errors.Is(err, io.EOF) && int64(len(content)) <= limit {
			return content, nil
		} else if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	return nil, fmt.Errorf("the text is longer than the limit of %d MiB", limit>>20)
}

// marked returns the encoding that a byte-order mark declares, or nil.
func marked(head []byte) encoding.Encoding {
	switch {
	case bytes.HasPrefix(head, []byte("\xef\xbb\xbf")):
		return unicode.UTF8
	case bytes.HasPrefix(head, []byte("\xff\xfe\x00\x00")), bytes.HasPrefix(head, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case bytes.HasPrefix(head, []byte("\xff\xfe")), bytes.HasPrefix(head, []byte("\xfe\xff")):
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	}
	return nil
}

// unmarkedUTF16 recognises UTF-16 by the zero half of its ASCII characters.
func unmarkedUTF16(head []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	for side, order := range []unicode.Endianness{unicode.BigEndian, unicode.LittleEndian} {
		if zeros[side] > len(head)/8 && zeros[side] > 4*zeros[1-side] {
			return unicode.UTF16(order, unicode.IgnoreBOM)
		}
	}
	return nil
}

// cleaner turns what is probably UTF-8 into the text that a Decoder promises.
type cleaner struct {
	afterCR, guessed bool
}

func (c *cleaner) Reset() { *c = cleaner{} }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		if n := copy(dst[nDst:], src[nSrc:nSrc+printable(src[nSrc:])]); n > 0 {
			nDst, nSrc, c.afterCR = nDst+n, nSrc+n, false
			continue
		}
		if len(dst)-nDst < utf8.UTFMax {
			return nDst, nSrc, transform.ErrShortDst
		}
		if !atEOF && !utf8.FullRune(src[nSrc:]) {
			return nDst, nSrc, transform.ErrShortSrc
		}
		r, size := utf8.DecodeRune(src[nSrc:])
		if r == utf8.RuneError && size == 1 {
			r, c.guessed = charmap.Windows1252.DecodeByte(src[nSrc]), true
		}
		switch {
		case r == 0:
			return nDst, nSrc, errBinary
		case r == '\n' && c.afterCR, r == '\ufeff', r == '\x1a': // DOS ends a file with Ctrl-Z.
		case r == '\r', r == '\u0085', r == '\u2028', r == '\u2029':
			nDst += utf8.EncodeRune(dst[nDst:], '\n')
		default:
			nDst += utf8.EncodeRune(dst[nDst:], r)
		}
		nSrc, c.afterCR = nSrc+size, r == '\r'
	}
	return nDst, nSrc, nil
}

// printable returns the length of the run of ASCII from the space upwards that
// starts s. It tests eight bytes at a time: subtracting a space from a control
// character sets its top bit.
func printable(s []byte) int {
	const spaces, topBits = 0x2020202020202020, 0x8080808080808080
	n := 0
	for ; n+8 <= len(s); n += 8 {
		if w := binary.LittleEndian.Uint64(s[n:]); (w|(w-spaces))&topBits != 0 {
			break
		}
	}
	for n < len(s) && ' ' <= s[n] && s[n] < utf8.RuneSelf {
		n++
	}
	return n
}
