`default_nettype none

`include "spikefit_config.vh"

// Offers the input spikes of the test vectors to the chip, each in its step.
module spikefit_stimulus (
    input  wire                      clk,
    input  wire                      rst,
    input  wire [              31:0] step,
    output wire                      valid,
    output wire [`SF_GROUP_BITS-1:0] group,
    output wire [`SF_INDEX_BITS-1:0] index,
    input  wire                      taken
);
  localparam integer INPUTS = `SF_VECTOR_INPUTS;

  generate
    if (INPUTS > 0) begin : listed
      localparam integer BITS = $clog2(INPUTS + 1);

      reg  [BITS-1:0] address;
      wire [BITS-1:0] next = rst ? 0 : taken ? address + 1'b1 : address;
      always @(posedge clk) address <= next;

      // A word is {step, population, index}. Only the bits that can be set are
      // looked at, so that synthesis stores no others.
      wire [95:0] word;
      spikefit_rom #(.WIDTH(96), .DEPTH(INPUTS + 1), .PREFIX({`SF_MEMH, "vector_"}), .NAME("input")) inputs (
          .clk(clk), .read(rst || taken), .address({{(32 - BITS) {1'b0}}, next}), .data(word)
      );

      localparam integer STEP_BITS = $clog2(`SF_VECTOR_STEPS + 1);
      assign valid = address != INPUTS[BITS-1:0] && step == {{(32 - STEP_BITS) {1'b0}}, word[64+:STEP_BITS]};
      assign group = word[32+:`SF_GROUP_BITS];
      assign index = word[0+:`SF_INDEX_BITS];
      wire unused = &{1'b0, word};
    end else begin : none
      assign {valid, group, index} = 0;
      wire unused = &{1'b0, clk, rst, step, taken};
    end
  endgenerate
endmodule

`default_nettype wire
