// Package filetest lays out files for the readers' tests, and opens them from bytes.
package filetest

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"fmt"
	"strings"
	"testing/fstest"

	"github.com/spikefit/spikefit/network/internal/input"
)

// Read passes read a file of a name and a content, and returns the warnings.
func Read(name, content string, read func(*input.File) error) ([]string, error) {
	s := input.Session{FS: fstest.MapFS{name: {Data: []byte(content)}}}
	err := s.Read(context.Background(), name, read)
	return s.Warnings, err
}

// Array lays out a .npy file by hand. descr is a type such as "<f8", or a list of
// fields, and values is a slice of that type. shape is what stands between the brackets.
func Array(descr string, fortran bool, shape string, values any) string {
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	if descr[0] != '[' {
		descr = "'" + descr + "'"
	}
	header := fmt.Sprintf("{'descr': %s, 'fortran_order': %s, 'shape': (%s), }\n", descr, map[bool]string{true: "True", false: "False"}[fortran], shape)
	data := binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header)))
	data, err := binary.Append(append(data, header...), order, values)
	if err != nil {
		panic(err)
	}
	return string(data)
}

// Floats returns a .npy file of float64 with a shape, or with one dimension if that is "".
func Floats(shape string, values ...float64) string {
	if shape == "" {
		shape = fmt.Sprint(len(values), ",")
	}
	return Array("<f8", false, shape, values)
}

// Ints returns a .npy file of int64 with one dimension.
func Ints(values ...int64) string { return Array("<i8", false, fmt.Sprint(len(values), ","), values) }

// Words returns a .npy file of Python's str, each of up to 12 characters.
func Words(words ...string) string {
	chars := make([][12]rune, len(words))
	for i, word := range words {
		copy(chars[i][:], []rune(word))
	}
	return Array("<U12", false, fmt.Sprint(len(words), ","), chars)
}

// Archive returns a ZIP file of pairs of names and contents. A name without an
// extension gets ".npy".
func Archive(method uint16, pairs ...string) string {
	var b bytes.Buffer
	archive := zip.NewWriter(&b)
	for i := 0; i < len(pairs); i += 2 {
		name := pairs[i]
		if !strings.Contains(name, ".") {
			name += ".npy"
		}
		w, _ := archive.CreateHeader(&zip.FileHeader{Name: name, Method: method}) // a buffer takes all
		_, _ = w.Write([]byte(pairs[i+1]))
	}
	archive.Close()
	return b.String()
}

// Savez returns what numpy.savez writes for pairs of names and .npy files.
func Savez(pairs ...string) string { return Archive(zip.Store, pairs...) }

// Gzip packs a file.
func Gzip(content string) string {
	var b bytes.Buffer
	w, _ := gzip.NewWriterLevel(&b, gzip.BestSpeed) // the level is valid
	_, _ = w.Write([]byte(content))
	w.Close()
	return b.String()
}
