// Package atomicfile writes a file so that its name holds either the old
// contents or all of the new, even if the process is killed.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write replaces the file at path with what write produces. If anything fails,
// the file is left as it was.
func Write(path string, write func(io.Writer) error) error {
	draft, target, err := createDraft(path)
	if err != nil {
		return failure(path, err)
	}
	err = fill(draft, write)
	if err == nil {
		err = os.Rename(draft.Name(), target)
	}
	if err != nil {
		os.Remove(draft.Name())
		return failure(path, err)
	}
	return nil
}

// Probe returns the error that Write would meet in creating path, and leaves
// nothing behind.
func Probe(path string) error {
	draft, _, err := createDraft(path)
	if err != nil {
		return failure(path, err)
	}
	draft.Close()
	return os.Remove(draft.Name())
}

// createDraft opens a new file beside the target, which is path with its
// symbolic links followed: a rename is atomic only within a file system.
func createDraft(path string) (draft *os.File, target string, err error) {
	if target, err = filepath.EvalSymlinks(path); err != nil {
		target = path
	}
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return nil, "", err
	case !old.Mode().IsRegular():
		return nil, "", errors.New("it is not a regular file")
	case old.Mode().Perm()&0o200 == 0:
		return nil, "", errors.New("it is read-only")
	}
	name := filepath.Join(filepath.Dir(target), ".extragrad-"+rand.Text())
	draft, err = os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil && old != nil {
		_ = draft.Chmod(old.Mode().Perm()) // Some file systems have no modes to keep.
	}
	return draft, target, err
}

func fill(draft *os.File, write func(io.Writer) error) error {
	buffer := bufio.NewWriter(draft)
	err := write(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err == nil {
		err = draft.Sync()
	}
	return errors.Join(err, draft.Close())
}

// failure names the caller's path in place of the draft's.
func failure(path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
