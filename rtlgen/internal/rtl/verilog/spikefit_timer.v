`default_nettype none

// Starts the steps. The tick is cycle 0 of a step. The next comes in cycle
// BUDGET, or as soon after as nothing is busy.
module spikefit_timer #(
    parameter [63:0] BUDGET = 1
) (
    input  wire        clk,
    input  wire        rst,
    input  wire        busy,
    input  wire        early,    // tick without waiting for the budget
    output wire        tick,
    output wire        expired,  // from cycle BUDGET up to and including the tick
    output reg  [31:0] step,     // changes after the tick; all ones before the first
    output reg         frozen    // in step 0
);
  localparam integer BITS = $clog2(BUDGET + 1);

  reg [BITS-1:0] cycle;
  reg started;
  assign expired = cycle == BUDGET[BITS-1:0];
  assign tick = !rst && !busy && (expired || early);

  always @(posedge clk)
    if (rst) begin
      cycle   <= BUDGET[BITS-1:0];
      step    <= 32'hffffffff;
      started <= 0;
    end else if (tick) begin
      cycle <= 1;
      step <= step + 1;
      {started, frozen} <= {1'b1, !started};
    end else if (!expired) cycle <= cycle + 1;
endmodule

`default_nettype wire
