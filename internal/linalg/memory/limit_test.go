package memory

import (
	"math"
	"os"
	"path/filepath"
	"testing"
)

func TestLeastLimit(t *testing.T) {
	for text, want := range map[string]int64{"max\n": math.MaxInt64, "4294967296\n": 1 << 32} {
		path := filepath.Join(t.TempDir(), "memory.max")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if got := leastLimit(path, path+".missing"); got != want {
			t.Errorf("%q gives %d, want %d", text, got, want)
		}
	}
}
