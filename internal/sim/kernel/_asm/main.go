// Command _asm generates the assembly of package kernel. It is a module of its
// own so that users of spikefit do not depend on avo. Run it with
//
//	go generate ./internal/sim/kernel
package main

import (
	"strings"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

// An isa is a vector instruction set.
type isa struct {
	name  string
	bytes int // in a vector
	vec   func() VecVirtual
	own   bool // in the neuron kernels, a coefficient may have a value for each neuron
}

var (
	avx2    = isa{"AVX2", 32, YMM, false}
	avx512  = isa{"AVX512", 64, ZMM, false}
	ownAVX2 = isa{"OwnAVX2", 32, YMM, true}
)

func (s isa) wide() bool { return s.bytes == 64 }

func main() {
	for _, s := range []isa{avx2, avx512} {
		words(s)
		count(s)
		neurons(s)
	}
	neurons(ownAVX2)
	interpreter()
	add("addFloats", "float64", 8)
	add("addInts", "uint32", 2)

	TEXT("Pause", NOSPLIT, "func()")
	Doc("Pause tells the CPU that the caller is spinning.")
	PAUSE()
	RET()

	Generate()
}

func neurons(s isa) {
	leak(s, false)
	leak(s, true)
	fixed(s)
	fixedTies(s)
	fixedRandom(s)
	held(s)
}

// function starts a kernel that keeps none of its pointers.
func function(name, signature string, doc ...string) {
	TEXT(name, 0, signature)
	Pragma("noescape")
	Doc(doc...)
}

func argument(name string) Register { return Load(Param(name), GP64()) }

func pointer(name string) Mem { return Mem{Base: argument(name)} }

// address returns where an argument, or a part of one, lies.
func address(c gotypes.Component) Mem {
	field, err := c.Resolve()
	if err != nil {
		panic(err)
	}
	return field.Addr
}

// spreadArgument returns an AVX2 vector with a 64-bit argument in every lane.
func spreadArgument(name string) VecVirtual {
	v := YMM()
	VBROADCASTSD(address(Param(name)), v)
	return v
}

// repeat runs body for i = 0, stride, ... while i < n, and at least once. It returns i.
func repeat(label string, n Op, stride int, body func(i Register)) Register {
	i := GP64()
	XORQ(i, i)
	Label(label)
	body(i)
	ADDQ(U32(stride), i)
	CMPQ(i, n)
	JLT(LabelRef(label))
	return i
}

func finish() {
	VZEROUPPER()
	RET()
}

// spread32 returns a vector with a 32-bit register in every lane.
func (s isa) spread32(r Register) VecVirtual {
	v := s.vec()
	VMOVD(r, v.AsX())
	VPBROADCASTD(v.AsX(), v)
	return v
}

// constant32 returns a vector with c in every 32-bit lane.
func (s isa) constant32(c uint32) VecVirtual {
	r := GP32()
	MOVL(U32(c), r)
	return s.spread32(r)
}

func (s isa) move(from, to Op) {
	if s.wide() {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (s isa) load(m Mem) VecVirtual {
	v := s.vec()
	s.move(m, v)
	return v
}

func (s isa) xor(a, b, to Op) {
	if s.wide() {
		VPXORD(a, b, to)
	} else {
		VPXOR(a, b, to)
	}
}

var tables = map[string]Mem{}

// table returns a vector of 32-bit constants, which it keeps under a name.
func (s isa) table(name string, lane func(i int) uint32) VecVirtual {
	name += strings.TrimPrefix(s.name, "Own")
	if _, ok := tables[name]; !ok {
		tables[name] = GLOBL(name, RODATA|NOPTR)
		for i := range s.bytes / 4 {
			DATA(4*i, U32(lane(i)))
		}
	}
	return s.load(tables[name])
}
