// Package hdf5 reads the part of HDF5 that NIR files use, which is what h5py writes
// by default: groups, and arrays of numbers or strings, whole or in gzip chunks. Any
// other feature is refused by name, but only when the object that has it is opened.
//
// Nothing that a file says is trusted. Reading and unpacking draw on allowances that
// follow from the file's size, so a file that leads in circles or expands without end
// is refused. The allowances suit a caller that reads each object once.
//
// Layouts are those of the HDF5 File Format Specification. In comments, @n is an
// offset in bytes.
package hdf5

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/spikefit/spikefit/internal/bigmem"
)

const (
	signature = "\x89HDF\r\n\x1a\n"
	undefined = ^uint64(0) // the address of what was never written
)

// The allowances, in bytes for each byte of the file.
const (
	readRatio    = 4    // no part of a sound file is needed twice
	deflateRatio = 1032 // the most that deflate can reach, which zeros do
	unpackRatio  = 100  // beyond freeBytes
	freeBytes    = 1 << 30
)

var le = binary.LittleEndian

// A file is what the groups and datasets of one file share.
type file struct {
	r    io.ReaderAt
	size uint64

	toRead, toUnpack float64 // what is left of the allowances
	held, checked    float64 // the memory that arrays have taken, and how much of it is known to fit

	collections map[uint64]map[uint32]string // of strings, by address and index
}

// Open returns the root group of a file of size bytes. The groups and datasets of
// one file are not safe for concurrent use.
func Open(r io.ReaderAt, size int64) (*Group, error) {
	n := float64(size)
	f := &file{
		r: r, size: uint64(max(size, 0)),
		toRead:      readRatio * n,
		toUnpack:    min(deflateRatio*n, freeBytes+unpackRatio*n),
		collections: map[uint64]map[uint32]string{},
	}
	address, err := f.superblock()
	if err != nil {
		return nil, err
	}
	root, err := f.object(address, nil)
	if err != nil {
		return nil, err
	}
	if group, ok := root.(*Group); ok {
		return group, nil
	}
	return nil, damaged("its root is not a group")
}

// superblock checks the start of the file, and returns the address of the root group.
func (f *file) superblock() (uint64, error) {
	const length = 96
	b, err := f.read(0, min(f.size, length))
	switch {
	case err != nil:
		return 0, err
	case len(b) == 0:
		return 0, errors.New("the file is empty")
	case !bytes.HasPrefix(b, []byte(signature)):
		return 0, errors.New("this is not an HDF5 file")
	case len(b) < length:
		return 0, fmt.Errorf("the file is cut off after %d bytes; copy it again", f.size)
	case b[8] != 0:
		return 0, unsupported(fmt.Sprintf("a superblock of version %d", b[8]), defaultLibver)
	case b[13] != 8 || b[14] != 8:
		return 0, unsupported("addresses that are not of 8 bytes", rewrite)
	case le.Uint64(b[40:]) > f.size:
		return 0, fmt.Errorf("the file is cut off after %d of its %d bytes; copy it again", f.size, le.Uint64(b[40:]))
	}
	return le.Uint64(b[64:]), nil
}

// read returns n bytes from an address.
func (f *file) read(address, n uint64) ([]byte, error) {
	if address > f.size || n > f.size-address {
		return nil, damaged("%d bytes at %d lie beyond its end", n, address)
	}
	if f.toRead -= float64(n); f.toRead < 0 {
		return nil, damaged("its parts lead to the same bytes again and again")
	}
	if err := f.reserve(float64(n)); err != nil {
		return nil, err
	}
	b := make([]byte, n)
	if got, err := f.r.ReadAt(b, int64(address)); got < len(b) {
		return nil, fmt.Errorf("reading at byte %d: %w", address, err)
	}
	return b, nil
}

// readTagged returns the first n bytes of a structure that starts with a tag.
func (f *file) readTagged(tag string, address, n uint64) ([]byte, error) {
	b, err := f.read(address, n)
	if err == nil && !bytes.HasPrefix(b, []byte(tag)) {
		return nil, damaged("there is no %s at byte %d", tag, address)
	}
	return b, err
}

// reserve notes that so many more bytes are about to be taken, and fails if the
// machine lacks them. Nothing is given back, so the sum errs on the safe side.
func (f *file) reserve(n float64) error {
	const stride = 16 << 20 // asking the system takes a while
	if f.held += n; f.held < f.checked+stride {
		return nil
	}
	f.checked = f.held
	return bigmem.Check(bigmem.Bytes(f.held), "reading it")
}

// What to do about a feature that is not read.
const (
	rewrite       = "read the file in Python and write it again with the default settings"
	defaultLibver = "write the file again without h5py's libver option"
)

func unsupported(feature, remedy string) error {
	return fmt.Errorf("spikefit does not read HDF5 with %s; %s", feature, remedy)
}

func damaged(format string, args ...any) error {
	return fmt.Errorf("the file is damaged (%s); copy or write it again", fmt.Sprintf(format, args...))
}
