package sandbox

import "golang.org/x/sys/unix"

const auditArch = unix.AUDIT_ARCH_X86_64

// Calls that newer architectures lack.
var (
	oldOpen           = []uint32{unix.SYS_OPEN}
	oldChmod          = []uint32{unix.SYS_CHMOD}
	oldAttributeCalls = []uint32{unix.SYS_CHOWN, unix.SYS_LCHOWN, unix.SYS_UTIME, unix.SYS_UTIMES, unix.SYS_FUTIMESAT}
)
