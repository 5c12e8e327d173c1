// Package ns3 plays the planner's promises packet by packet in ns-3 3.37, which shares no code with it.
// The tests need Debian's g++ and libns3-dev, and skip without them.
package ns3
