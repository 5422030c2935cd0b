//go:build mpi

package mpi

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"
)

var (
	// job is set where the test binary itself is rank 0 of a job.
	job *Job

	builds string // the folder of the commands under test
)

func TestMain(m *testing.M) {
	if Launched() {
		os.Exit(Run(os.Stderr, func(j *Job) int { job = j; return m.Run() }))
	}
	var err error
	if builds, err = os.MkdirTemp("", "extragrad"); err != nil {
		panic(err)
	}
	defer os.RemoveAll(builds)
	m.Run()
}

func builder(name, tags string) func() (string, error) {
	return sync.OnceValues(func() (string, error) {
		path := filepath.Join(builds, name)
		if output, err := exec.Command("go", "build", "-tags", tags, "-o", path, "../../../cmd/extragrad").CombinedOutput(); err != nil {
			return "", fmt.Errorf("%w: %s", err, output)
		}
		return path, nil
	})
}

var plainBuild, mpiBuild = builder("plain", ""), builder("spread", "mpi")

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// patience is far more than any job here needs, so one that outlasts it hangs.
const patience = 3 * time.Minute

// A process is a run of a program, or of mpirun.
type process struct {
	*exec.Cmd
	stdout, stderr bytes.Buffer
	ctx            context.Context
}

// start runs a program on so many ranks of this machine, or by itself on none.
func start(t testing.TB, ranks int, line ...string) *process {
	t.Helper()
	if ranks > 0 {
		launcher := []string{"mpirun", "--quiet", "--oversubscribe", "--mca", "btl", "self,vader", "--mca", "pml", "ob1",
			"--mca", "oob_tcp_if_include", "lo", "-n", strconv.Itoa(ranks)}
		if os.Geteuid() == 0 {
			launcher = append(launcher, "--allow-run-as-root")
		}
		line = slices.Concat(launcher, line)
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	t.Cleanup(cancel)
	p := &process{Cmd: exec.CommandContext(ctx, line[0], line[1:]...), ctx: ctx}
	p.Stdout, p.Stderr, p.WaitDelay = &p.stdout, &p.stderr, 10*time.Second
	must(t, p.Start())
	return p
}

// startCommand runs extragrad: the MPI build, or on no ranks the plain one.
func startCommand(t testing.TB, ranks int, args ...string) *process {
	t.Helper()
	build := mpiBuild
	if ranks == 0 {
		build = plainBuild
	}
	path, err := build()
	must(t, err)
	return start(t, ranks, append([]string{path}, args...)...)
}

// wait returns the exit code.
func (p *process) wait(t testing.TB) int {
	t.Helper()
	if err := p.Wait(); p.ctx.Err() != nil || err != nil && !errors.As(err, new(*exec.ExitError)) {
		t.Fatalf("%v hangs: %v\n%s", p.Args, err, &p.stderr)
	}
	return p.ProcessState.ExitCode()
}

func (p *process) expect(t testing.TB, code int) *process {
	t.Helper()
	if got := p.wait(t); got != code {
		t.Fatalf("%v exits with %d, want %d\n%s\n%s", p.Args, got, code, &p.stdout, &p.stderr)
	}
	return p
}
