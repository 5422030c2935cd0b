//go:build mpi

package mpi

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"
)

func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for began := time.Now(); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Since(began) > patience {
			t.Fatalf("gave up waiting for %s", what)
		}
	}
}

// A longRun is a job of three ranks that is under way and will not end by itself.
type longRun struct {
	*process
	game, checkpoint string
	pids             []int // by rank
}

func startLongRun(t *testing.T) longRun {
	path, err := mpiBuild()
	must(t, err)
	dir := t.TempDir()
	r := longRun{game: writeLarge(t, 301), checkpoint: filepath.Join(dir, "best.json")}
	const recordPID = `echo $$ > "$0/$OMPI_COMM_WORLD_RANK" && exec "$@"`
	r.process = start(t, 3, "sh", "-c", recordPID, dir, path, "solve", r.game, "--json",
		"--method", "geag", "--tol", "1e-15", "--checkpoint", r.checkpoint, "--checkpoint-every", "50ms")
	eventually(t, "a checkpoint past the start", func() bool {
		saved, err := os.ReadFile(r.checkpoint)
		if err != nil {
			return false
		}
		row := parse(t, saved).Row
		return slices.Min(row) != slices.Max(row)
	})
	for rank := range 3 {
		written, err := os.ReadFile(filepath.Join(dir, strconv.Itoa(rank)))
		must(t, err)
		pid, err := strconv.Atoi(string(bytes.TrimSpace(written)))
		must(t, err)
		r.pids = append(r.pids, pid)
	}
	return r
}

func (r longRun) awaitRanks(t *testing.T) {
	for _, pid := range r.pids {
		eventually(t, "a rank to end", func() bool {
			status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
			return err != nil || bytes.Contains(status, []byte("zombie"))
		})
	}
}

func TestDeadRankEndsAll(t *testing.T) {
	for _, rank := range []int{0, 2} {
		r := startLongRun(t)
		must(t, syscall.Kill(r.pids[rank], syscall.SIGKILL))
		if code := r.wait(t); code == 0 || r.stderr.Len() > 1000 || strings.Contains(r.stderr.String(), "goroutine") {
			t.Errorf("without rank %d the job exits with %d and says\n%s", rank, code, &r.stderr)
		}
		r.awaitRanks(t)
	}
}

// A batch system warns of pre-emption with SIGTERM to every rank.
func TestTerminationGivesTheBestPoint(t *testing.T) {
	r := startLongRun(t)
	for _, pid := range slices.Backward(r.pids) {
		must(t, syscall.Kill(pid, syscall.SIGTERM))
	}
	if got := parse(t, r.expect(t, 3).stdout.Bytes()); got.Status != "interrupted" {
		t.Errorf("the status is %s", got.Status)
	}
}

func TestResumeAfterKill(t *testing.T) {
	r := startLongRun(t)
	must(t, r.Process.Kill())
	r.awaitRanks(t)
	r.wait(t)
	saved, err := os.ReadFile(r.checkpoint)
	must(t, err)
	want := parse(t, saved).Residual
	for _, ranks := range []int{0, 2, 3} {
		trace := filepath.Join(t.TempDir(), "trace.csv")
		startCommand(t, ranks, "solve", r.game, "--start", r.checkpoint, "--trace", trace, "--tol", "1e-5").expect(t, 0)
		table, err := os.ReadFile(trace)
		must(t, err)
		lines := strings.Split(string(table), "\n")
		first, err := strconv.ParseFloat(strings.Split(lines[1], ",")[slices.Index(strings.Split(lines[0], ","), "residual")], 64)
		if err != nil || math.Abs(first-want) > 1e-9*want {
			t.Errorf("on %d ranks the first residual is %v (%v), but %v was saved", ranks, first, err, want)
		}
	}
}

func TestPeakMemory(t *testing.T) {
	if testing.Short() {
		t.Skip("writes 800 MB")
	}
	const limit = 450e6
	p := startCommand(t, 4, "solve", writeLarge(t, 10_000), "--max-iter", "20").expect(t, 3)
	// This is the peak of the largest among mpirun and the ranks that it waited for.
	peak := 1024 * float64(p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)
	t.Logf("the largest rank peaks at %.0f MB", peak/1e6)
	if peak < 200e6 || peak > limit {
		t.Errorf("want from a quarter of the matrix to %.0f MB", limit/1e6)
	}
}
