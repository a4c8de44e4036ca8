// Package attach starts the guest before any of the student's initialisers.
package attach

import "github.com/mousegrade/mousegrade/internal/run/golang/internal/guest"

func init() { guest.Attach() }
