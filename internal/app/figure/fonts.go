package figure

import (
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"golang.org/x/image/font/sfnt"

	"github.com/extragrad/extragrad/internal/fileio/text"
)

// systemFonts lends the letters that the built-in font lacks. A font for Chinese
// and Japanese would add megabytes to the binary, and whoever writes them has one.
type systemFonts struct {
	folders []string

	listed  bool
	files   []string // font files, the likeliest first
	found   []*sfnt.Font
	missing []rune
}

// fontFolders are where Linux, macOS and Windows keep fonts.
func fontFolders() []string {
	folders := []string{"/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"}
	if home, err := os.UserHomeDir(); err == nil {
		for _, below := range []string{".local/share/fonts", ".fonts", "Library/Fonts", "AppData/Local/Microsoft/Windows/Fonts"} {
			folders = append(folders, filepath.Join(home, below))
		}
	}
	if windows := os.Getenv("WINDIR"); windows != "" {
		folders = append(folders, filepath.Join(windows, "Fonts"))
	}
	return folders
}

var (
	fontFile = regexp.MustCompile(`(?i)\.[ot]t[fc]$`)
	// The files that usually cover East Asian scripts, and those to leave for last.
	likelyFont = regexp.MustCompile(`(?i)cjk|sourcehan|fallback|wqy|unicode|hiragino|songti|msyh|simsun|yugoth|msgothic|malgun`)
	styledFont = regexp.MustCompile(`(?i)bold|black|heavy|light|thin|medium|italic|oblique|lastresort`)
)

func (s *systemFonts) list() {
	s.listed = true
	for _, folder := range s.folders {
		_ = fs.WalkDir(os.DirFS(folder), ".", func(path string, _ fs.DirEntry, err error) error { // Most of the folders are absent.
			if err == nil && fontFile.MatchString(path) {
				s.files = append(s.files, filepath.Join(folder, path))
			}
			return nil
		})
	}
	rank := func(path string) int {
		switch name := filepath.Base(path); {
		case styledFont.MatchString(name):
			return 2
		case likelyFont.MatchString(name):
			return 0
		}
		return 1
	}
	slices.SortStableFunc(s.files, func(a, b string) int { return rank(a) - rank(b) })
}

// fontWith returns a font that has a letter, or nil.
func (s *systemFonts) fontWith(letter rune) *sfnt.Font {
	if !s.listed {
		s.list()
	}
	if k := slices.IndexFunc(s.found, func(f *sfnt.Font) bool { return has(f, letter) }); k >= 0 {
		return s.found[k]
	}
	if slices.Contains(s.missing, letter) {
		return nil
	}
	for _, path := range s.files {
		if f := loadWith(path, letter); f != nil {
			s.found = append(s.found, f)
			return f
		}
	}
	s.missing = append(s.missing, letter)
	return nil
}

// loadWith returns the first font of a file if it has a letter. It reads the whole
// file only then.
func loadWith(path string, letter rune) *sfnt.Font {
	file, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer file.Close()
	if !has(firstFont(file), letter) {
		return nil
	}
	data, err := os.ReadFile(path)
	if err != nil {
		return nil
	}
	return firstFont(bytes.NewReader(data))
}

func firstFont(r io.ReaderAt) *sfnt.Font {
	collection, err := sfnt.ParseCollectionReaderAt(r)
	if err != nil {
		return nil
	}
	f, _ := collection.Font(0) // nil after an error
	return f
}

// has reports whether a font, which may be nil, can draw a letter.
func has(f *sfnt.Font, letter rune) bool {
	if f == nil {
		return false
	}
	index, err := f.GlyphIndex(nil, letter)
	if err != nil || index == 0 {
		return false
	}
	_, err = f.LoadGlyph(nil, index, em, nil) // A coloured one has no outline.
	return err == nil
}

// notes says which letters could not be drawn.
func (s *systemFonts) notes() []string {
	if s.missing == nil {
		return nil
	}
	return []string{fmt.Sprintf("found no font to draw %s, so the plot shows boxes; install one such as Noto Sans CJK, or save the plot as .svg",
		text.Quote(string(s.missing)))}
}
