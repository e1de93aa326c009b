package hdf5

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/spikefit/spikefit/internal/ints"
)

const filterGzip = 1

var otherFilters = map[uint16]string{
	2: "the shuffle filter", 3: "the fletcher32 filter", 4: "szip compression", 5: "the nbit filter",
	6: "the scaleoffset filter", 32000: "lzf compression",
}

// A grid is the division of an array into chunks. Those at its edges are stored at full size.
type grid struct {
	*Dataset
	chunkShape []int
	chunkBytes int
	gzip       bool
	chunks     []chunk
	inflater   io.ReadCloser
}

type chunk struct {
	extent
	packed bool
	corner []int // the index of its first element
}

// readChunks puts an array together. Its layout has the rank plus one @2, the address
// of a tree @3, and the shape of a chunk from @11.
func (d *Dataset) readChunks(layout []byte) ([]byte, error) {
	g, err := newGrid(d, layout)
	if err != nil {
		return nil, err
	}
	if err := g.list(le.Uint64(layout[3:])); err != nil {
		return nil, err
	}
	unpacked := float64(len(g.chunks)) * float64(g.chunkBytes)
	if d.file.toUnpack -= unpacked; d.file.toUnpack < 0 {
		return nil, errors.New("the arrays expand to far more than the file's size; if that is right, write it with compression=None")
	}
	if err := d.file.reserve(unpacked + float64(g.chunkBytes)); err != nil {
		return nil, err
	}
	whole, buffer := make([]byte, d.count*d.element.size), make([]byte, g.chunkBytes)
	for _, c := range g.chunks {
		if err := g.unpack(buffer, c); err != nil {
			return nil, err
		}
		g.place(whole, buffer, c.corner, 0)
	}
	return whole, nil
}

func newGrid(d *Dataset, layout []byte) (*grid, error) {
	rank := len(d.Shape)
	if rank == 0 || len(layout) < 11+4*rank || int(layout[2]) != rank+1 {
		return nil, damaged("an array's chunks do not match its shape")
	}
	g := &grid{Dataset: d, chunkBytes: d.element.size}
	for axis := range rank {
		n := uint64(le.Uint32(layout[11+4*axis:]))
		if n == 0 || n*uint64(g.chunkBytes) > math.MaxInt32 {
			return nil, damaged("an array's chunks are empty or too large")
		}
		g.chunkShape = append(g.chunkShape, int(n))
		g.chunkBytes *= int(n)
	}
	var err error
	g.gzip, err = parseFilters(d.header[msgFilters])
	return g, err
}

// parseFilters reports whether chunks are packed. The message has its version @0, a
// count @1 and filters from @8. A filter has its id @0, the length of its name @2 and
// its number of 4-byte values @6, which follow from @8, each part padded to 8.
func parseFilters(b []byte) (gzip bool, err error) {
	if b == nil {
		return false, nil
	}
	if len(b) < 8 || b[0] != 1 {
		return false, damaged("an array's filters cannot be read")
	}
	count, rest := b[1], b[8:]
	for range count {
		if len(rest) < 8 {
			return false, damaged("an array's filters are cut off")
		}
		if id := le.Uint16(rest); id != filterGzip || gzip {
			name := cmp.Or(otherFilters[id], fmt.Sprintf("filter %d", id))
			return false, unsupported(name, `write the file again with compression="gzip" alone, or with none`)
		}
		gzip = true
		rest = rest[min(len(rest), 8+int(le.Uint16(rest[2:]))+8*ints.CeilDiv(int(le.Uint16(rest[6:])), 2)):]
	}
	return gzip, nil
}

// list finds the chunks, and checks that they cover the array once.
func (g *grid) list(root uint64) error {
	if root == undefined {
		return errUnwritten
	}
	leaves := tree{g.file, chunkTree, 8 + 8*(len(g.Shape)+1), g.add}
	if err := leaves.walk(root, anyLevel); err != nil {
		return err
	}
	want := 1
	for axis, n := range g.Shape {
		want *= ints.CeilDiv(n, g.chunkShape[axis])
	}
	if len(g.chunks) != want {
		return errUnwritten
	}
	return nil
}

// add takes in a chunk. Its key has the stored size @0, a mask of the filters that
// were skipped @4, and the corner from @8. Corners come in rising order.
func (g *grid) add(key []byte, address uint64) error {
	c := chunk{extent: extent{address, uint64(le.Uint32(key))}, packed: g.gzip && key[4]&1 == 0}
	for axis, n := range g.Shape {
		at := le.Uint64(key[8+8*axis:])
		if at >= uint64(n) || int(at)%g.chunkShape[axis] != 0 {
			return damaged("a chunk lies off its array's grid")
		}
		c.corner = append(c.corner, int(at))
	}
	if n := len(g.chunks); n > 0 && slices.Compare(g.chunks[n-1].corner, c.corner) >= 0 {
		return damaged("an array's chunks are out of order")
	}
	if size := uint64(g.chunkBytes); c.packed && c.size*deflateRatio < size || !c.packed && c.size != size {
		return damaged("a chunk of %d bytes cannot hold %d", c.size, size)
	}
	g.chunks = append(g.chunks, c)
	return nil
}

// unpack fills dst with a chunk's elements.
func (g *grid) unpack(dst []byte, c chunk) error {
	stored, err := g.file.read(c.address, c.size)
	if err != nil {
		return err
	}
	if !c.packed {
		copy(dst, stored)
	} else if err := g.inflate(dst, bytes.NewReader(stored)); err != nil {
		return damaged("the chunk at byte %d: %v", c.address, err)
	}
	return nil
}

// inflate fills dst from a zlib stream, which is what HDF5 calls gzip.
func (g *grid) inflate(dst []byte, stream io.Reader) (err error) {
	if used, ok := g.inflater.(zlib.Resetter); ok {
		err = used.Reset(stream, nil)
	} else {
		g.inflater, err = zlib.NewReader(stream)
	}
	if err != nil {
		return err
	}
	if _, err := io.ReadFull(g.inflater, dst); err != nil {
		return err
	}
	// Reading on to the end compares the checksum.
	if _, err := io.ReadFull(g.inflater, make([]byte, 1)); !errors.Is(err, io.EOF) {
		return cmp.Or(err, errors.New("it is too long"))
	}
	return nil
}

// place copies what lies within the array from a chunk to its corner. dst and src
// span the axes from the given one on.
func (g *grid) place(dst, src []byte, corner []int, axis int) {
	dstStride, srcStride := len(dst)/g.Shape[axis], len(src)/g.chunkShape[axis]
	n := min(g.chunkShape[axis], g.Shape[axis]-corner[axis])
	dst = dst[corner[axis]*dstStride:]
	if axis == len(corner)-1 {
		copy(dst, src[:n*srcStride])
		return
	}
	for i := range n {
		g.place(dst[i*dstStride:][:dstStride], src[i*srcStride:][:srcStride], corner, axis+1)
	}
}
