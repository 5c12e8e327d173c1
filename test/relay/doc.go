// Package relay tests the dbsd program with real traffic, in Linux network namespaces of its own.
// It needs root, or unprivileged user namespaces, and Mosquitto, iperf3 and iproute2.
package relay
