package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// A datapath generates a fixed-point neuron kernel, with a neuron in each 64-bit
// lane. The kernel only detects values out of range: it stops before the vector
// that has one, and leaves the clipping and counting to the Go twin.
type datapath struct {
	isa
	v, counts, random, above Mem
	current, ring            [2]Mem
	constants                map[string]Op
	columns                  map[string]maskedColumn // these hide constants of the same name
	i                        Register                // the vector's first neuron
	bad                      VecVirtual              // has a bit set if something is out of range
}

// A maskedColumn has neuron i's value at index i&mask from start. Both lie on the stack.
type maskedColumn struct{ start, mask Mem }

// generate emits a kernel. names are those of its constants, in the order of
// their struct, and columns those of the twin's slices. body returns the new
// voltage and currents.
func (s isa) generate(name, twin, names, columns string, body func(d *datapath) (v VecVirtual, current [2]VecVirtual)) {
	name += s.name
	parameters := "constants *int64"
	if s.own {
		parameters += ", columns *[]int64"
	}
	function(name, "func("+parameters+", lanes *byte, from, to int) int",
		name+" is "+twin+".stepGo on whole vectors. It returns where it stopped.")
	d := &datapath{isa: s, i: argument("from"), bad: s.vec()}
	if s.own {
		d.loadColumns(strings.Fields(columns))
	}
	d.loadLanes()
	d.loadConstants(strings.Fields("weight0 weight1 ringMask belowThreshold " + names))
	to := argument("to")

	Label("vector")
	s.xor(d.bad, d.bad, d.bad)
	v, current := body(d)
	if s.wide() {
		k := K()
		VPTESTMQ(d.bad, d.bad, k)
		KORTESTB(k, k)
	} else {
		VPTEST(d.bad, d.bad)
	}
	JNZ(LabelRef("stop"))
	d.store(v, d.v)
	for sign := range current {
		d.store(current[sign], d.current[sign])
		d.storeLow(d.bad, d.ring[sign]) // which is zero here
	}
	d.markAbove(v)
	ADDQ(U8(s.bytes/8), d.i)
	CMPQ(d.i, to)
	JLT(LabelRef("vector"))
	Label("stop")
	Store(d.i, ReturnIndex(0))
	finish()
}

// loadLanes reads the slices of a Lanes, in the order of its fields.
func (d *datapath) loadLanes() {
	lanes := pointer("lanes")
	for i, m := range []*Mem{&d.v, &d.current[0], &d.current[1], &d.ring[0], &d.ring[1], &d.counts, &d.random, &d.above} {
		m.Base = GP64()
		MOVQ(headerAt(lanes, i).base, m.Base)
	}
}

func (d *datapath) loadColumns(names []string) {
	d.columns = map[string]maskedColumn{}
	first := pointer("columns")
	for i, name := range names {
		start, mask := column(headerAt(first, i), 1, -1)
		d.columns[name] = maskedColumn{local(start), local(mask)}
	}
}

// loadConstants spreads the constants over vectors. Those for which there are no
// registers, with AVX2 all, go on the stack.
func (d *datapath) loadConstants(names []string) {
	d.constants = map[string]Op{}
	from := pointer("constants")
	for i, name := range names {
		if _, ok := d.columns[name]; ok {
			continue
		}
		v := d.vec()
		VPBROADCASTQ(from.Offset(8*i), v)
		if d.constants[name] = v; !d.wide() || i >= 22 {
			d.constants[name] = AllocLocal(d.bytes)
			d.move(v, d.constants[name])
		}
	}
	if !d.wide() {
		d.constants["lowHalves"] = d.table("lowHalves", func(i int) uint32 { return uint32(2*i) % 8 })
	}
}

// operand returns a column or constant given by name, or else x itself.
func (d *datapath) operand(x any) Op {
	name, ok := x.(string)
	if !ok {
		return x.(Op)
	}
	c, ok := d.columns[name]
	if !ok {
		return d.constants[name]
	}
	start, index := GP64(), GP64()
	MOVQ(c.start, start)
	MOVQ(c.mask, index)
	ANDQ(d.i, index)
	return Mem{Base: start, Index: index, Scale: 8}
}

// apply returns a new vector that holds a op b.
func (d *datapath) apply(op func(...Op), a VecVirtual, b any) VecVirtual {
	result := d.vec()
	op(d.operand(b), a, result)
	return result
}

func (d *datapath) add(a VecVirtual, b any) VecVirtual   { return d.apply(VPADDQ, a, b) }
func (d *datapath) sub(a VecVirtual, b any) VecVirtual   { return d.apply(VPSUBQ, a, b) }
func (d *datapath) left(a VecVirtual, b any) VecVirtual  { return d.apply(VPSLLVQ, a, b) }
func (d *datapath) right(a VecVirtual, b any) VecVirtual { return d.apply(VPSRLVQ, a, b) }

// mul and mulUnsigned multiply the low 32 bits of the lanes.
func (d *datapath) mul(a VecVirtual, b any) VecVirtual         { return d.apply(VPMULDQ, a, b) }
func (d *datapath) mulUnsigned(a VecVirtual, b any) VecVirtual { return d.apply(VPMULUDQ, a, b) }

func (d *datapath) and(a VecVirtual, b any) VecVirtual {
	if d.wide() {
		return d.apply(VPANDQ, a, b)
	}
	return d.apply(func(ops ...Op) { VPAND(ops[0], ops[1], ops[2]) }, a, b)
}

// signs returns all ones in the negative lanes.
func (d *datapath) signs(a VecVirtual) VecVirtual {
	result := d.vec()
	if d.wide() {
		VPSRAQ(U8(63), a, result)
	} else {
		VPXOR(result, result, result)
		VPCMPGTQ(a, result, result)
	}
	return result
}

// rightSigned shifts arithmetically. AVX2 cannot, so negative lanes are inverted meanwhile.
func (d *datapath) rightSigned(a VecVirtual, by any) VecVirtual {
	if d.wide() {
		return d.apply(VPSRAVQ, a, by)
	}
	signs, inverted := d.signs(a), d.vec()
	VPXOR(signs, a, inverted)
	result := d.right(inverted, by)
	VPXOR(signs, result, result)
	return result
}

// forbid stops the kernel at this vector if a has any bit of mask.
func (d *datapath) forbid(a VecVirtual, mask any) {
	if d.wide() {
		VPTERNLOGQ(U8(0xf8), d.operand(mask), a, d.bad) // bad | a&mask
	} else {
		VPOR(d.and(a, mask), d.bad, d.bad)
	}
}

func (d *datapath) widen(op func(...Op), from Mem, size uint8) VecVirtual {
	v := d.vec()
	op(from.Idx(d.i, size), v)
	return v
}

func (d *datapath) state(from Mem) VecVirtual { return d.widen(VPMOVSXDQ, from, 4) }

// take is Feed.take for both signs.
func (d *datapath) take() (sums [2]VecVirtual) {
	counts := d.widen(VPMOVZXWQ, d.counts, 2)
	for sign := range sums {
		sums[sign] = d.add(d.widen(VPMOVZXDQ, d.ring[sign], 4), d.mulUnsigned(counts, bySign("weight", sign)))
		d.forbid(sums[sign], "ringMask")
	}
	return sums
}

func bySign(name string, sign int) string { return name + "01"[sign:sign+1] }

// store writes the low 32 bits of each lane.
func (d *datapath) store(v VecVirtual, to Mem) {
	if d.wide() {
		VPMOVQD(v, to.Idx(d.i, 4))
		return
	}
	packed := d.vec()
	VPERMD(v, d.constants["lowHalves"], packed)
	d.storeLow(packed, to)
}

// storeLow writes the low half of a vector.
func (d *datapath) storeLow(v VecVirtual, to Mem) {
	if d.wide() {
		VMOVDQU32(v.AsY(), to.Idx(d.i, 4))
	} else {
		VMOVDQU(v.AsX(), to.Idx(d.i, 4))
	}
}

// markAbove sets the bits of the voltages that reach the threshold.
func (d *datapath) markAbove(v VecVirtual) {
	mask, word := GP64(), GP64()
	switch {
	case d.wide():
		k := K()
		VPCMPGTQ(d.operand("belowThreshold"), v, k)
		KMOVB(k, mask.As32())
	case d.own:
		VMOVMSKPD(d.sub(v, "threshold"), mask.As32())
		XORL(U8(0b1111), mask.As32())
	default:
		VMOVMSKPD(d.apply(VPCMPGTQ, v, "belowThreshold"), mask.As32())
	}
	TESTQ(mask, mask)
	JZ(LabelRef("marked"))
	MOVQ(d.i, RCX)
	SHLQ(CL, mask)
	MOVQ(d.i, word)
	SHRQ(U8(6), word)
	ORQ(mask, d.above.Idx(word, 8))
	Label("marked")
}
