package nir

import (
	"cmp"
	"fmt"
	"slices"
)

// A window is the geometry of a convolution or a pooling. Channels are split into
// groups, and an output channel sees the input channels of its own. A pooling has a
// group for each channel, and a Conv1d has one row.
type window struct {
	inChannels, outChannels, groups int
	rows, columns                   axis
}

// An axis is one direction in which a window slides.
type axis struct {
	in, out                  int
	kernel, stride, dilation int
	padding                  int // before the first value
}

// source returns the place of the input under a tap of the kernel, for a place in the
// output, and whether that is inside the input and not in the padding.
func (a axis) source(out, tap int) (int, bool) {
	in := out*a.stride + tap*a.dilation - a.padding
	return in, in >= 0 && in < a.in
}

// fanIn returns the number of taps of one output, those in the padding included.
func (w *window) fanIn() float64 {
	return float64(w.inChannels/w.groups) * float64(w.rows.kernel) * float64(w.columns.kernel)
}

// taps visits the inputs of one output in rising order, each with the index of its weight.
func (w *window) taps(output int, visit func(input, weight int)) {
	plane, perGroup := w.rows.out*w.columns.out, w.inChannels/w.groups
	channel, row, column := output/plane, output%plane/w.columns.out, output%w.columns.out
	first := channel / (w.outChannels / w.groups) * perGroup
	weight := channel * perGroup * w.rows.kernel * w.columns.kernel
	for c := first; c < first+perGroup; c++ {
		for i := range w.rows.kernel {
			y, rowInside := w.rows.source(row, i)
			for j := range w.columns.kernel {
				if x, inside := w.columns.source(column, j); inside && rowInside {
					visit((c*w.rows.in+y)*w.columns.in+x, weight)
				}
				weight++
			}
		}
	}
}

func readConv(n *Node, axes int) error {
	w, err1 := n.fields.numbers("weight")
	groups, err2 := n.fields.orElse("groups", 1).perAxis("groups", 1, 1)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	if len(w.shape) != 2+axes {
		return fmt.Errorf("its weights are %v, but must have %d axes: outputs, inputs and the kernel's", w.shape, 2+axes)
	}
	if w.shape[0]%groups[0] != 0 {
		return fmt.Errorf("its %d output channels cannot be split into %d groups", w.shape[0], groups[0])
	}
	n.weight = w.values
	n.window = &window{inChannels: w.shape[1] * groups[0], outChannels: w.shape[0], groups: groups[0]}

	// The file's input_shape counts only where the input has lost its axes.
	in := n.in
	said, err := n.fields.perAxis("input_shape", axes, 1)
	if full := append(Shape{n.window.inChannels}, said...); err == nil && len(in) <= axes && full.check() == nil && in.matches(full) {
		in = full
	}
	if len(in) < axes {
		return errFlat(in)
	}
	batch, channels, image := splitImage(in, axes)
	if batch.Size() != 1 || channels != n.window.inChannels {
		return fmt.Errorf("its weights take %d channels of %d axes each, but it gets %v; channels must come first", n.window.inChannels, axes, n.in)
	}
	n.fields.orElse("stride", 1)
	if err := n.slide(batch, image, w.shape[2:]); err != nil {
		return err
	}
	n.fields.orElse("bias", 0)
	return n.readBias(w.shape[0])
}

func readPool(n *Node) error {
	kernel, err := n.fields.perAxis("kernel_size", 2, 1)
	if err != nil {
		return err
	}
	if len(n.in) < 2 {
		return errFlat(n.in)
	}
	channels := n.in[:len(n.in)-2]
	n.window = &window{inChannels: channels.Size(), outChannels: channels.Size(), groups: channels.Size()}
	if err := n.slide(nil, n.in[len(channels):], kernel); err != nil {
		return err
	}
	n.Shape = slices.Concat(channels, n.Shape[1:])
	return nil
}

func errFlat(in Shape) error {
	return fmt.Errorf("it needs rows and columns, but gets a flat input of %v; give the Input its axes, and flatten only after this node", in)
}

// splitImage cuts a shape into its channels, the axes before them and the given number
// of axes after them. A shape without an axis for channels has one channel.
func splitImage(s Shape, axes int) (batch Shape, channels int, image Shape) {
	s = append(slices.Repeat(Shape{1}, max(0, axes+1-len(s))), s...)
	at := len(s) - axes - 1
	return s[:at], s[at], s[at+1:]
}

// slide reads how the node's window moves over an image, and sets the node's shape.
func (n *Node) slide(batch, image, kernel Shape) error {
	word, _ := n.fields.word("padding")
	if word != "" && word != "same" && word != "valid" {
		return fmt.Errorf(`"padding" is %.40q, but must be numbers, "same" or "valid"`, word)
	}
	stride, err1 := n.fields.perAxis("stride", len(image), 1)
	dilation, err2 := n.fields.orElse("dilation", 1).perAxis("dilation", len(image), 1)
	padding, err3 := n.fields.orElse("padding", 0).perAxis("padding", len(image), 0)
	if err := cmp.Or(err1, err2, err3); err != nil {
		return err
	}
	n.Shape = slices.Concat(batch, Shape{n.window.outChannels})
	n.window.columns = axis{in: 1, out: 1, kernel: 1, stride: 1, dilation: 1}
	for i, size := range image {
		span, padded := dilation[i]*(kernel[i]-1)+1, size+2*padding[i]
		if word == "same" {
			if stride[i] != 1 {
				return fmt.Errorf(`the padding "same" needs a stride of 1, not %d; give the padding in numbers`, stride[i])
			}
			padding[i], padded = (span-1)/2, size+span-1 // an odd one goes at the end
		}
		if span > padded {
			return fmt.Errorf("its kernel of %v does not fit into its input of %v", kernel, image)
		}
		a := axis{in: size, out: (padded-span)/stride[i] + 1, kernel: kernel[i], stride: stride[i], dilation: dilation[i], padding: padding[i]}
		n.window.rows, n.window.columns = n.window.columns, a
		n.Shape = append(n.Shape, a.out)
	}
	return nil
}
