// Package trial judges ways of placing drones in closed loop, by the rate that they deliver on a simulated true channel.
package trial
