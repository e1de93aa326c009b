// Package npy reads the arrays in NumPy's .npy and .npz files, element by element.
package npy

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spikefit/spikefit/internal/config"
	"github.com/spikefit/spikefit/internal/textfile"
	"github.com/spikefit/spikefit/network/internal/input"
)

// The limits on decompression. Zeros pack a thousand to one, and are cheap to
// skip, so bytes have a wide allowance.
const (
	freeBytes = 1 << 30
	MaxRatio  = 100 // beyond those, for each byte of the file
)

// ErrExpands reports data that is packed too well to be real.
var ErrExpands = fmt.Errorf("the data expands more than %d times; if that is right, save it uncompressed or sparse", MaxRatio)

// A File is one array without a name, or an archive of named ones.
type File struct {
	Names   []string // of the arrays
	file    *input.File
	members []*zip.File
}

// Open lists the arrays in a file of the kind Array or Archive.
func Open(f *input.File) (*File, error) {
	if f.Kind == input.Array {
		return &File{Names: []string{""}, file: f}, nil
	}
	if f.Size == 0 {
		return nil, errors.New("an archive cannot be read from a pipe; save it first")
	}
	archive, err := zip.NewReader(f, f.Size)
	if err != nil {
		return nil, fmt.Errorf("a damaged .npz file or other archive (%w); save it again, and do not gzip it", err)
	}
	file := &File{file: f, members: archive.File}
	for _, member := range archive.File {
		name, ok := strings.CutSuffix(member.Name, ".npy")
		if !ok {
			return nil, input.Refuse(archiveFormat(archive.File))
		}
		file.Names = append(file.Names, name)
	}
	if file.Names == nil {
		return nil, errors.New("the archive holds no arrays")
	}
	return file, nil
}

// archiveFormat tells what a ZIP file is that holds other things than arrays.
func archiveFormat(members []*zip.File) *textfile.Foreign {
	if slices.ContainsFunc(members, func(m *zip.File) bool { return strings.HasSuffix(m.Name, "data.pkl") }) {
		return &textfile.Foreign{Name: "a PyTorch file", Remedy: "load it in Python and save the tensor with numpy.save"}
	}
	return textfile.Zip
}

// Sparse reports whether the file is what scipy.sparse.save_npz writes.
func (f *File) Sparse() bool {
	return slices.Contains(f.Names, "format") && slices.Contains(f.Names, "shape") && slices.Contains(f.Names, "data")
}

// Choose returns the array of a name or, if that is empty, the only one. option is
// the key with which the user gives the name.
func (f *File) Choose(name, option string) (*Array, error) {
	switch {
	case name != "" && f.members == nil:
		return nil, fmt.Errorf("only a .npz file has named arrays, such as %q", name)
	case name == "" && len(f.Names) > 1:
		return nil, fmt.Errorf("holds %d arrays (%s); choose one with %s", len(f.Names), input.Quote(f.Names), f.file.Key(option))
	case name == "":
		name = f.Names[0]
	}
	return f.Array(name)
}

// Array reads the header of the array of a name.
func (f *File) Array(name string) (*Array, error) {
	i := slices.Index(f.Names, name)
	switch {
	case i < 0:
		return nil, fmt.Errorf("no array is called %q; %.300s", name, config.Hint(name, f.Names))
	case f.members == nil:
		return newArray(name, f.file.Stream)
	case f.members[i].UncompressedSize64 > uint64(freeBytes+MaxRatio*f.file.Size):
		return nil, ErrExpands
	}
	return newArray(name, func() (io.Reader, error) {
		data, err := f.members[i].Open() // holds nothing that needs closing
		if err != nil {
			return nil, fmt.Errorf("damaged .npz file: %w", err)
		}
		return data, nil
	})
}
