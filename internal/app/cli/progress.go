package cli

import (
	"fmt"
	"io"
	"math"
	"os"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/extragrad/extragrad"
	"github.com/extragrad/extragrad/internal/app/frontend"
)

const (
	quietPeriod = 500 * time.Millisecond // a shorter run would only make the bar flicker
	redrawEvery = 100 * time.Millisecond
	barWidth    = 15
)

// A bar shows the progress of a long run on a terminal. A nil bar shows nothing.
type bar struct {
	terminal *os.File
	nextDraw time.Time
	drawn    int // characters on the line
}

// newBar returns nil unless w is a terminal.
func newBar(w io.Writer) *bar {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return nil
	}
	return &bar{terminal: file, nextDraw: time.Now().Add(quietPeriod)}
}

// show draws the share that is done, if a drawing is due.
func (b *bar) show(share float64, caption func() string) {
	if b == nil || time.Now().Before(b.nextDraw) {
		return
	}
	b.nextDraw = time.Now().Add(redrawEvery)
	percent := 0
	if share > 0 {
		percent = int(min(100*share, 99))
	}
	b.draw(fmt.Sprintf("%2d%% [%-*s] %s", percent, barWidth, strings.Repeat("=", percent*(barWidth+1)/100), caption()))
}

// draw overwrites the line. It needs no escape codes, which some consoles lack, so
// the line must not wrap.
func (b *bar) draw(line string) {
	line = fmt.Sprintf("%-*s", b.drawn, line)
	if width, _, err := term.GetSize(int(b.terminal.Fd())); err == nil && width > 0 {
		line = line[:min(len(line), width-1)]
	}
	b.drawn = len(line)
	fmt.Fprint(b.terminal, "\r", line)
}

func (b *bar) clear() {
	if b != nil && b.drawn > 0 {
		b.draw(strings.Repeat(" ", b.drawn+len("^C")))
		fmt.Fprint(b.terminal, "\r")
	}
}

// follow returns an observer that fills the bar with the digits gained on the way
// to the tolerance, or with the share of a limit used, whichever is further.
func (b *bar) follow(name string, l frontend.Limits) frontend.Observer {
	first, best := math.Inf(1), math.Inf(1)
	return func(p extragrad.Progress, elapsed time.Duration) {
		if math.IsInf(first, 1) {
			first = p.Accuracy
		}
		best = min(best, p.Accuracy)
		share := math.Log(first/best) / math.Log(first/l.Tolerance)
		if l.Time > 0 {
			share = max(share, float64(elapsed)/float64(l.Time))
		}
		if l.Iterations > 0 {
			share = max(share, float64(p.Iterations)/float64(l.Iterations))
		}
		b.show(share, func() string {
			return fmt.Sprintf("%s: residual %.1e, iteration %d, %s", name, best, p.Iterations, elapsed.Round(time.Second))
		})
	}
}
