package input

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"slices"
	"strings"
	"testing"
	"testing/fstest"
	"testing/iotest"

	"github.com/spikefit/spikefit/internal/bigmem"
)

// A pipes is a file system whose every file gives a text once, in small pieces.
type pipes string

type pipe struct{ io.Reader }

func (p pipes) Open(string) (fs.File, error) {
	return pipe{iotest.HalfReader(strings.NewReader(string(p)))}, nil
}
func (pipe) Stat() (fs.FileInfo, error) { return nil, errors.ErrUnsupported }
func (pipe) Close() error               { return nil }

func readAll(f *File) (string, error) {
	r, err := f.Stream()
	if err != nil {
		return "", err
	}
	data, err := io.ReadAll(r)
	return string(data), err
}

func TestAPipeCanBeReadAgainOnlyAtItsStart(t *testing.T) {
	for lines, wantErr := range map[int]error{10_000: nil, maxKept: errPipe} {
		text := strings.Repeat("1\n", lines)
		s := Session{FS: pipes(text)}
		_ = s.Read(t.Context(), "p", func(f *File) error {
			first, err := readAll(f)
			if first != text || err != nil {
				t.Errorf("got %d bytes, %v", len(first), err)
			}
			if second, err := readAll(f); !errors.Is(err, wantErr) || err == nil && second != text {
				t.Errorf("again: got %d bytes, %v", len(second), err)
			}
			return nil
		})
	}
}

func TestReadingStopsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	s := Session{FS: pipes("1\n")}
	err := s.Read(ctx, "p", func(f *File) error {
		cancel()
		_, err := readAll(f)
		return err
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestFilesOfASessionShareTheMemory(t *testing.T) {
	if bigmem.Limit() == 0 {
		t.Skip("the memory of this system is not known")
	}
	s := Session{FS: fstest.MapFS{"f": {Data: []byte("1\n")}}}
	reserve := func(f *File) error { return f.Reserve(bigmem.Limit() / 3 * 2) }
	if first, second := s.Read(t.Context(), "f", reserve), s.Read(t.Context(), "f", reserve); first != nil || second == nil {
		t.Errorf("got %v, and then %v", first, second)
	}
}

func TestListKeepsItsOrder(t *testing.T) {
	var list List[int]
	var want []int
	for i := range 2*block + 1 {
		list.Add(i)
		want = append(want, i)
	}
	if n := list.Len(); n != len(want) || !slices.Equal(list.Take(), want) || list.Take() != nil {
		t.Errorf("%d values differ from the %d that were added", n, len(want))
	}
}
