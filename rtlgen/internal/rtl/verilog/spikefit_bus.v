`default_nettype none

// The fabric: one broadcast bus, which serves the lowest sender that asks. With
// closed low from cycle T on, packet i arrives in cycle T + LATENCY + i*INTERVAL.
module spikefit_bus #(
    parameter integer SENDERS  = 1,
    parameter integer KEY_BITS = 1,
    parameter integer LATENCY  = 2,  // at least 2
    parameter integer INTERVAL = 1   // at least 1
) (
    input  wire                        clk,
    input  wire                        rst,
    input  wire                        closed,
    input  wire [         SENDERS-1:0] request,
    output wire [         SENDERS-1:0] grant,
    input  wire [SENDERS*KEY_BITS-1:0] keys,    // a sender's, in the cycle after its grant
    output reg  [         SENDERS-1:0] arrive,  // names the sender
    output reg  [        KEY_BITS-1:0] key,
    output wire                        busy     // a packet has yet to arrive, or does so now
);
  // A packet takes two cycles from its grant. Any further latency is spent
  // before the first grant, which comes to the same and needs no delay line.
  wire waiting;
  spikefit_countdown #(.MOST(LATENCY > INTERVAL ? LATENCY - 2 : INTERVAL - 1)) countdown (
      .clk(clk), .rst(rst), .load(closed || grant != 0),
      .cycles(closed ? LATENCY - 2 : INTERVAL - 1), .running(waiting)
  );
  assign grant = closed || waiting ? 0 : request & -request;

  reg [SENDERS-1:0] granted;
  assign busy = request != 0 || granted != 0 || arrive != 0;

  function [KEY_BITS-1:0] key_of(input [SENDERS-1:0] sender);
    integer i;
    begin
      key_of = 0;
      for (i = 0; i < SENDERS; i = i + 1) if (sender[i]) key_of = key_of | keys[i*KEY_BITS+:KEY_BITS];
    end
  endfunction

  always @(posedge clk) begin
    {arrive, granted} <= rst ? 0 : {granted, grant};
    if (granted != 0) key <= key_of(granted);
  end
endmodule

`default_nettype wire
