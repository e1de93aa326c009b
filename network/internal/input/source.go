package input

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"math"
)

// A source is the stored bytes of a file, which several readers may read from the
// start. Of a pipe it keeps the first, so that one reader may look at the header
// and leave the file to another.
type source struct {
	fs.File
	ctx     context.Context
	regular io.ReaderAt // nil for a pipe
	size    int64
	kept    []byte
	taken   int64 // from a pipe
	at      int64 // where the last read ended
}

const maxKept = 4 << 20

var errPipe = errors.New("this form of file cannot be read from a pipe; save it first")

func newSource(ctx context.Context, file fs.File) *source {
	s := &source{File: file, ctx: ctx}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		s.regular, _ = file.(io.ReaderAt)
		s.size = info.Size()
	}
	return s
}

func (s *source) fromStart() io.Reader { return io.NewSectionReader(s, 0, math.MaxInt64) }

// ReadAt may return less than p holds if the source is a pipe.
func (s *source) ReadAt(p []byte, offset int64) (n int, err error) {
	switch {
	case s.ctx.Err() != nil:
		return 0, context.Cause(s.ctx)
	case s.regular != nil:
		n, err = s.regular.ReadAt(p, offset)
		s.at = offset + int64(n)
	case offset < int64(len(s.kept)):
		n = copy(p, s.kept[offset:])
	case offset != s.taken:
		err = errPipe
	default:
		n, err = s.Read(p)
		if s.taken += int64(n); len(s.kept) < maxKept {
			s.kept = append(s.kept, p[:n]...)
		}
	}
	return n, err
}

// progress returns the share of the file that has been read, or 1 if that is unknown.
func (s *source) progress() float64 {
	if s.at == 0 || s.size == 0 {
		return 1
	}
	return float64(s.at) / float64(s.size)
}
