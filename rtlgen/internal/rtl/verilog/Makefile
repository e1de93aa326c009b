# Simulates and builds the Verilog of a spikefit export, which must hold the
# memh format. All that is made goes into build/.
#
#   make sim            check the chip against the test vectors, with Icarus
#   make sim-verilator  the same with Verilator: slower to build, faster to run
#   make lint           verilator --lint-only -Wall
#   make bitstream      build/icebreaker.bin, through yosys, nextpnr and icepack
#   make sim-board      check what the board sends over its serial line
#   make sim-netlist    the same on the synthesised netlist, with Verilator
#   make prog           load the board, with iceprog
#
# ARGS goes to the test bench, as in: make sim-board ARGS=+spikes=10

SOURCES  := $(filter-out %_tb.v,$(wildcard *.v))
MEMORIES := ../memh/core0000_state.mem $(wildcard ../memh/*.mem)
DESIGN   := $(SOURCES) spikefit_config.vh $(MEMORIES)

VERILATE = verilator --binary -j 0 --Mdir $(@D) -MAKEFLAGS OPT_FAST=-O1

# A simulator's exit status does not say whether the test bench passed.
PASSED = | awk '{ print } /^PASS/ { passed = 1 } END { exit !passed }'

.PHONY: bitstream sim sim-verilator sim-board sim-netlist lint prog clean
.DELETE_ON_ERROR:

bitstream: build/icebreaker.bin

sim: build/spikefit_tb.vvp
	vvp -n $< $(ARGS) $(PASSED)

sim-verilator: build/verilator/Vspikefit_tb
	$< $(ARGS) $(PASSED)

sim-board: build/icebreaker_tb.vvp
	vvp -n $< $(ARGS) $(PASSED)

sim-netlist: build/netlist/Vicebreaker_tb
	$< $(ARGS) $(PASSED)

lint:
	verilator --lint-only -Wall --top-module icebreaker $(SOURCES)
	$(foreach bench,$(basename $(wildcard *_tb.v)),\
		verilator --lint-only -Wall --timing --top-module $(bench) $(bench).v $(SOURCES) &&) true

prog: build/icebreaker.bin
	iceprog $<

clean:
	rm -rf build

build:
	mkdir -p $@

../memh/core0000_state.mem:
	@echo "The memories are missing: export again with --format memh." >&2; exit 1

build/%_tb.vvp: %_tb.v $(DESIGN) | build
	iverilog -g2005 -s $*_tb -o $@ $< $(SOURCES)

build/verilator/Vspikefit_tb: spikefit_tb.v $(DESIGN) | build
	$(VERILATE) --top-module spikefit_tb $< $(SOURCES)

build/icebreaker.json: $(DESIGN) | build
	yosys -q -l build/yosys.log -p 'read_verilog -defer $(SOURCES); synth_ice40 -dsp -top icebreaker -json $@'

# nextpnr fails if the design does not fit, or does not reach the board's clock.
build/icebreaker.asc: build/icebreaker.json icebreaker.pcf
	nextpnr-ice40 -q -l build/nextpnr.log --up5k --package sg48 --freq 12 --seed 1 \
		--pcf icebreaker.pcf --json $< --asc $@

build/icebreaker.bin: build/icebreaker.asc
	icepack $< $@

build/netlist.v: build/icebreaker.json
	yosys -q -p 'read_json $<; splitnets; opt_clean -purge; write_verilog -noattr $@'

# The models of the iCE40's cells come with yosys.
CELLS ?= $(dir $(realpath $(shell command -v yosys)))../share/yosys/ice40/cells_sim.v

build/netlist/Vicebreaker_tb: icebreaker_tb.v build/netlist.v
	$(VERILATE) -Wno-fatal -Wno-lint --timescale 1ps/1ps -DNO_ICE40_DEFAULT_ASSIGNMENTS \
		--top-module icebreaker_tb $^ $(CELLS)
