#include "go_asm.h"
#include "textflag.h"

#define SYS_clone 56
#define SYS_exit_group 231
#define CLONE_VM_VFORK_SIGCHLD 0x4111

// func clone(calls []call, last *outcome) int
TEXT ·clone(SB), NOSPLIT, $0-40
	MOVQ calls_base+0(FP), R12
	MOVQ calls_len+8(FP), R13
	MOVQ last+24(FP), BX
	MOVQ $CLONE_VM_VFORK_SIGCHLD, DI
	XORL SI, SI
	XORL DX, DX
	XORL R10, R10
	XORL R8, R8
	MOVQ $SYS_clone, AX
	SYSCALL
	TESTQ AX, AX
	JZ   next
	MOVQ AX, ret+32(FP)
	RET

next:
	// Only the child gets here. R12 is its next call, and R13 counts those that are left.
	INCQ outcome_begun(BX)
	MOVQ call_number(R12), AX
	MOVQ call_args+0(R12), DI
	MOVQ call_args+8(R12), SI
	MOVQ call_args+16(R12), DX
	MOVQ call_args+24(R12), R10
	MOVQ call_args+32(R12), R8
	MOVQ call_args+40(R12), R9
	SYSCALL
	CMPQ AX, $-4095
	JCC  failed
	ADDQ $call__size, R12
	DECQ R13
	JNZ  next
	JMP  exit

failed:
	NEGQ AX
	MOVQ AX, outcome_errno(BX)

exit:
	MOVQ $127, DI
	MOVQ $SYS_exit_group, AX
	SYSCALL
	JMP  exit
