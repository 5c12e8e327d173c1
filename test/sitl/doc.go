// Package sitl flies the built dbsd binary, against the simulator always and against real PX4 when
// DBSD_PX4_BIN names a PX4 SITL binary. It holds only tests; docs/testing.md says how to run them.
//
//	operator commands, HTTP ─┐
//	terminals over MQTT ─────┴─ dbsd run ── radio ── vehicles
//	                                          │
//	                                       observer
package sitl
