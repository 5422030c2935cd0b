package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

func compress(content string) string {
	var packed strings.Builder
	w := gzip.NewWriter(&packed)
	_, _ = io.WriteString(w, content) // A Builder cannot fail.
	_ = w.Close()
	return packed.String()
}

func scanAll(r io.Reader) (lines []string, err error) {
	s := NewScanner(r)
	for s.Scan() {
		lines = append(lines, string(s.Bytes()))
	}
	return lines, s.Err()
}

func TestEncodingsAndLineEnds(t *testing.T) {
	want := []string{"café 1 €", "", "a second line"}
	for _, e := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			for _, last := range []string{"", end, end + "\x1a"} {
				saved, err := e.NewEncoder().String(strings.Join(want, end) + last)
				if err != nil {
					t.Fatal(err)
				}
				for _, file := range []string{saved, compress(saved)} {
					if got, err := scanAll(iotest.OneByteReader(strings.NewReader(file))); err != nil || !slices.Equal(got, want) {
						t.Errorf("%v with %q gives %q, %v", e, end, got, err)
					}
				}
			}
		}
	}
}

func TestLongLine(t *testing.T) {
	want := []string{"a", strings.Repeat("é", 200_000), "b"}
	if got, err := scanAll(strings.NewReader(strings.Join(want, "\r\n"))); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %d lines, %v", len(got), err)
	}
}

func TestFaultWithholdsItsLine(t *testing.T) {
	fault := errors.New("disk fault")
	got, err := scanAll(io.MultiReader(strings.NewReader("1\n23"), iotest.ErrReader(fault)))
	if !errors.Is(err, fault) || !slices.Equal(got, []string{"1"}) {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestScannerSeesTruncatedGzip(t *testing.T) {
	file := compress("END\nmore\n")
	s := NewScanner(strings.NewReader(file[:len(file)-1]))
	for s.Scan() {
		continue
	}
	if err := s.Err(); err == nil || !strings.Contains(err.Error(), "truncated") {
		t.Errorf("got %v", err)
	}
}

func TestNilReaderIsAnError(t *testing.T) {
	s := NewScanner(nil)
	s.Scan()
	_, errAll := ReadAll(nil, 1)
	_, errRaw := NewSource(nil).Peek(1)
	for _, err := range []error{s.Err(), errAll, errRaw} {
		if err == nil || err.Error() != "the reader is nil" {
			t.Errorf("got %v", err)
		}
	}
}

func TestReadAllLimit(t *testing.T) {
	if got, err := ReadAll(strings.NewReader("abc"), 3); err != nil || string(got) != "abc" {
		t.Errorf("got %q, %v", got, err)
	}
	if _, err := ReadAll(strings.NewReader("abcd"), 3); err == nil {
		t.Error("text over the limit was read")
	}
}

func TestReadAllGrows(t *testing.T) {
	saved, want := strings.Repeat("caf\xe9\r", 5000), strings.Repeat("café\n", 5000)
	for _, file := range []string{saved, compress(saved)} {
		if got, err := ReadAll(strings.NewReader(file), 1<<20); err != nil || string(got) != want {
			t.Errorf("got %d bytes of %d, %v", len(got), len(want), err)
		}
	}
}

func TestNumbers(t *testing.T) {
	for s, want := range map[string]float64{
		"-.4": -0.4, "1.": 1, "+2e-3": 0.002, "1.0D3": 1000, "2/30": 2.0 / 30, "−5": -5, "–1/4": -0.25, "－１．５": -1.5,
		"007": 7, "9007199254740993": 9007199254740992, "1e-999": 0,
	} {
		if got, err := Number(s); err != nil || got != want {
			t.Errorf("Number(%q) = %v, %v", s, got, err)
		}
	}
	for _, s := range []string{"", "-", ".", "e", "1 ", "1,5", "0x1p2", "1_0", "nan", "inf", "1e999", "1/0", "1/2/3", "--1", "1e308/1e-9"} {
		if got, err := Number(s); err == nil || !strings.Contains(err.Error(), Quote(s)) {
			t.Errorf("Number(%q) = %v, %v", s, got, err)
		}
	}
	if got, err := NumberOrInf("−Infinity"); err != nil || !math.IsInf(got, -1) {
		t.Errorf("got %v, %v", got, err)
	}
	for s, ok := range map[string]bool{"12": true, "12.000": true, "1.2e1": true, "12.5": false, "1e16": false} {
		if got, err := Int(s); (err == nil) != ok || ok && got != 12 {
			t.Errorf("Int(%q) = %v, %v", s, got, err)
		}
	}
}

func TestQuoteIsShortAndHarmless(t *testing.T) {
	if got := Quote("\x1b[2J" + strings.Repeat("x", 1000)); len(got) > 60 || strings.Contains(got, "\x1b") {
		t.Errorf("got %s", got)
	}
}

func FuzzNumber(f *testing.F) {
	for _, s := range []string{"-12", "1.5e-3", "−1/3", "1D2", "0.1234567890123456789", "123456789012345678e-30"} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		got, err := Number(s)
		if err == nil && got-got != 0 {
			t.Fatalf("Number(%q) = %v", s, got)
		}
		want, errWant := strconv.ParseFloat(s, 64)
		if strings.Trim(s, "0123456789+-.eE") == "" && (errWant == nil) != (err == nil) || err == nil && errWant == nil && got != want {
			t.Fatalf("Number(%q) = %v, %v, but ParseFloat gives %v, %v", s, got, err, want, errWant)
		}
	})
}

func FuzzDecode(f *testing.F) {
	for _, s := range []string{"a b\r\nc\r", "\xff\xfea\x00\r\x00\n\x00", "caf\xe9\u2028", compress("1\u00a02\n")} {
		f.Add([]byte(s))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		got, err := io.ReadAll(Decode(bytes.NewReader(file)))
		if err != nil {
			return
		}
		if !utf8.Valid(got) || bytes.ContainsAny(got, "\r\x00\ufeff") {
			t.Fatalf("%q is not clean", got)
		}
		if again, err := io.ReadAll(Decode(iotest.OneByteReader(bytes.NewReader(file)))); err != nil || !bytes.Equal(got, again) {
			t.Fatalf("%q at once, but %q, %v by the byte", got, again, err)
		}
		if words := Fields(nil, got); !slices.EqualFunc(words, bytes.Fields(got), bytes.Equal) {
			t.Fatalf("the words of %q are %q", got, words)
		}
	})
}
