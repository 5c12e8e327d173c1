package main

import "runtime/debug"

// release is set by the linker: -ldflags '-X main.release=v1.2.3'.
var release string

// version names this build: the release, else what Go recorded of the module or its checkout.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
