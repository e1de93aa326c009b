package hdf5

import "bytes"

// An Object is a *Group or a *Dataset.
type Object interface{ object() }

func (*Group) object()   {}
func (*Dataset) object() {}

// The types of the messages in an object's header that matter here.
const (
	msgDataspace    = 0x01
	msgLinkInfo     = 0x02
	msgDatatype     = 0x03
	msgExternal     = 0x07
	msgLayout       = 0x08
	msgFilters      = 0x0b
	msgContinuation = 0x10
	msgSymbolTable  = 0x11
)

// A header holds the body of each type of message.
type header map[uint16][]byte

// An extent is a stretch of the file.
type extent struct{ address, size uint64 }

// object opens what lies at an address.
func (f *file) object(address uint64, parent *Group) (Object, error) {
	h, err := f.header(address)
	switch {
	case err != nil:
		return nil, err
	case h[msgSymbolTable] != nil:
		return f.group(address, parent, h[msgSymbolTable])
	case h[msgLinkInfo] != nil:
		return nil, errNewGroup
	}
	return f.dataset(h)
}

var errNewGroup = unsupported("a new-style group", "use only ASCII in names, leave h5py's track_order off, and write the file again")

// header reads an object header of version 1: the size of its first block of
// messages is @8, and the block @16.
func (f *file) header(address uint64) (header, error) {
	b, err := f.read(address, 16)
	switch {
	case err != nil:
		return nil, err
	case bytes.HasPrefix(b, []byte("OHDR")):
		return nil, unsupported("a new-style object header", "write the file again without h5py's libver and track_order options")
	case b[0] != 1:
		return nil, damaged("there is no object at byte %d", address)
	}
	h := header{}
	blocks := []extent{{address + 16, uint64(le.Uint32(b[8:]))}}
	for ; len(blocks) > 0; blocks = blocks[1:] {
		block, err := f.read(blocks[0].address, blocks[0].size)
		if err != nil {
			return nil, err
		}
		more, err := h.add(block)
		if err != nil {
			return nil, err
		}
		blocks = append(blocks, more...)
	}
	return h, nil
}

// add takes in a block of messages, and returns the further blocks that it names.
// A message has its type @0, its body's size @2, flags @4 and the body @8.
func (h header) add(block []byte) (more []extent, err error) {
	const shared = 2 // a flag: the body only points to the message
	for len(block) >= 8 {
		kind, end := le.Uint16(block), 8+int(le.Uint16(block[2:]))
		if end > len(block) || kind == msgContinuation && end < 8+16 {
			return nil, damaged("a message in a header is cut off")
		}
		body := block[8:end]
		switch {
		case kind == msgContinuation:
			more = append(more, extent{le.Uint64(body), le.Uint64(body[8:])})
		case block[4]&shared != 0:
			return nil, unsupported("a named type or another shared message", rewrite)
		default:
			h[kind] = body
		}
		block = block[end:]
	}
	return more, nil
}
