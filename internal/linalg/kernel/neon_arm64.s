//go:build !noasm

// The hottest loops for NEON. The twin of the same name says what each computes,
// and go generate sends a loop here if it finds its TEXT line.

#include "go_asm.h"
#include "textflag.h"

// Instructions on two float64s that the Go assembler lacks. Operands are register numbers.
#define FADD(m, n, d)  WORD $(0x4e60d400 | (m)<<16 | (n)<<5 | (d))
#define FMUL(m, n, d)  WORD $(0x6e60dc00 | (m)<<16 | (n)<<5 | (d))
#define FCMGT(m, n, d) WORD $(0x6ee0e400 | (m)<<16 | (n)<<5 | (d))
#define FCMEQZ(n, d)   WORD $(0x4ee0d800 | (n)<<5 | (d))
#define FADDP(n, d)    WORD $(0x7e70d800 | (n)<<5 | (d))
#define FCVTL(n, d)    WORD $(0x0e617800 | (n)<<5 | (d))
#define FCVTL2(n, d)   WORD $(0x4e617800 | (n)<<5 | (d))

#define ZERO(v)         VEOR v.B16, v.B16, v.B16
#define BROADCAST(r, v) VDUP r, v.D2

// FOLD leaves the sum of all lanes of registers n and n+1 in Fn.
#define FOLD(n) FADD(n+1, n, n); FADDP(n, n)

// A load fills two registers and a store empties them, each moving its pointer on.
// In the tail they move one element, and the other lanes are those of V31.
#define LOAD4(p, a, b)  VLD1.P 32(p), [a.D2, b.D2]
#define LOAD1(p, a, b)  VMOV V31.B16, a.B16; VMOV V31.B16, b.B16; VLD1.P 8(p), a.D[0]
#define STORE4(a, b, p) VST1.P [a.D2, b.D2], 32(p)
#define STORE1(a, b, p) VST1.P a.D[0], 8(p)

// A matrix's entries are loaded into V0 and V1.
#define DOUBLES4(p) LOAD4(p, V0, V1)
#define DOUBLES1(p) LOAD1(p, V0, V1)
#define SINGLES4(p) VLD1.P 16(p), [V0.S4]; FCVTL2(0, 1); FCVTL(0, 0)
#define SINGLES1(p) FMOVS.P 4(p), F0; FCVTL2(0, 1); FCVTL(0, 0)

// EACH runs BODY over R0 elements, four at a time and then singly.
#define EACH(BODY, ENTRIES4, ENTRIES1) \
	LSR  $2, R0, R15;              \
	AND  $3, R0;                   \
	CBZ  R15, tail;                \
whole:                                 \
	BODY(LOAD4, STORE4, ENTRIES4); \
	SUB  $1, R15;                  \
	CBNZ R15, whole;               \
tail:                                  \
	CBZ  R0, done;                 \
	BODY(LOAD1, STORE1, ENTRIES1); \
	SUB  $1, R0;                   \
	B    tail;                     \
done:

#define EACH_DOUBLE(BODY) ZERO(V31); EACH(BODY, DOUBLES4, DOUBLES1)
#define EACH_SINGLE(BODY) ZERO(V31); EACH(BODY, SINGLES4, SINGLES1)

// Combinations: dst is R1, the slices are R2 to R5 and their factors V16 to V19.

#define FIRST_TERM(LOAD) LOAD(R2, V0, V1); FMUL(16, 0, 2); FMUL(16, 1, 3)
#define TERM(LOAD, p, n) LOAD(p, V0, V1); FMUL(n, 0, 0); FMUL(n, 1, 1); FADD(0, 2, 2); FADD(1, 3, 3)

#define COMBINE2(LOAD, STORE, ENTRIES) FIRST_TERM(LOAD); TERM(LOAD, R3, 17); STORE(V2, V3, R1)
#define COMBINE3(LOAD, STORE, ENTRIES) FIRST_TERM(LOAD); TERM(LOAD, R3, 17); TERM(LOAD, R4, 18); STORE(V2, V3, R1)
#define COMBINE4(LOAD, STORE, ENTRIES) FIRST_TERM(LOAD); TERM(LOAD, R3, 17); TERM(LOAD, R4, 18); TERM(LOAD, R5, 19); STORE(V2, V3, R1)

TEXT ·combine2NEON(SB), NOSPLIT, $0-88
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD a+24(FP), R6
	BROADCAST(R6, V16)
	MOVD x_base+32(FP), R2
	MOVD b+56(FP), R6
	BROADCAST(R6, V17)
	MOVD y_base+64(FP), R3
	EACH_DOUBLE(COMBINE2)
	RET

TEXT ·combine3NEON(SB), NOSPLIT, $0-120
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD a+24(FP), R6
	BROADCAST(R6, V16)
	MOVD x_base+32(FP), R2
	MOVD b+56(FP), R6
	BROADCAST(R6, V17)
	MOVD y_base+64(FP), R3
	MOVD c+88(FP), R6
	BROADCAST(R6, V18)
	MOVD z_base+96(FP), R4
	EACH_DOUBLE(COMBINE3)
	RET

TEXT ·combine4NEON(SB), NOSPLIT, $0-152
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD a+24(FP), R6
	BROADCAST(R6, V16)
	MOVD x_base+32(FP), R2
	MOVD b+56(FP), R6
	BROADCAST(R6, V17)
	MOVD y_base+64(FP), R3
	MOVD c+88(FP), R6
	BROADCAST(R6, V18)
	MOVD z_base+96(FP), R4
	MOVD d+120(FP), R6
	BROADCAST(R6, V19)
	MOVD w_base+128(FP), R5
	EACH_DOUBLE(COMBINE4)
	RET

// Reductions: x is R1, y is R2, a scalar is V16, and the sums are V4 to V7.

#define ZERO_SUMS ZERO(V4); ZERO(V5); ZERO(V6); ZERO(V7)

#define TOTAL(LOAD, STORE, ENTRIES) LOAD(R1, V0, V1); FADD(0, 4, 4); FADD(1, 5, 5)

#define DOT(LOAD, STORE, ENTRIES) \
	LOAD(R1, V0, V1); LOAD(R2, V2, V3); \
	VFMLA V0.D2, V2.D2, V4.D2; VFMLA V1.D2, V3.D2, V5.D2

#define SQUARES(LOAD, STORE, ENTRIES) \
	LOAD(R1, V0, V1); LOAD(R2, V2, V3); \
	VFMLA V16.D2, V2.D2, V0.D2; VFMLA V16.D2, V3.D2, V1.D2; \
	VFMLA V0.D2, V0.D2, V4.D2; VFMLA V1.D2, V1.D2, V5.D2

// A comparison gives -1 where it holds, so subtracting V2 and V3 counts in V6 and V7.
#define COUNT VSUB V2.D2, V6.D2, V6.D2; VSUB V3.D2, V7.D2, V7.D2
#define FOLD_COUNT VADD V7.D2, V6.D2, V6.D2; VADDP V6.D2, V6.D2, V6.D2; VMOV V6.D[0], R0; SCVTFD R0, F6

#define ZEROS(LOAD, STORE, ENTRIES) LOAD(R1, V0, V1); FCMEQZ(0, 2); FCMEQZ(1, 3); COUNT

#define ABOVE(LOAD, STORE, ENTRIES) \
	LOAD(R1, V0, V1); FCMGT(31, 0, 2); FCMGT(31, 1, 3); COUNT; \
	VAND V2.B16, V0.B16, V0.B16; VAND V3.B16, V1.B16, V1.B16; \
	FADD(0, 4, 4); FADD(1, 5, 5)

TEXT ·totalNEON(SB), NOSPLIT, $0-32
	MOVD x_len+8(FP), R0
	MOVD x_base+0(FP), R1
	ZERO_SUMS
	EACH_DOUBLE(TOTAL)
	FOLD(4)
	FMOVD F4, sum+24(FP)
	RET

TEXT ·dotNEON(SB), NOSPLIT, $0-56
	MOVD x_len+8(FP), R0
	MOVD x_base+0(FP), R1
	MOVD y_base+24(FP), R2
	ZERO_SUMS
	EACH_DOUBLE(DOT)
	FOLD(4)
	FMOVD F4, sum+48(FP)
	RET

TEXT ·sumSquaresNEON(SB), NOSPLIT, $0-64
	MOVD x_len+8(FP), R0
	MOVD x_base+0(FP), R1
	MOVD b+24(FP), R6
	BROADCAST(R6, V16)
	MOVD y_base+32(FP), R2
	ZERO_SUMS
	EACH_DOUBLE(SQUARES)
	FOLD(4)
	FMOVD F4, sum+56(FP)
	RET

TEXT ·countZerosNEON(SB), NOSPLIT, $0-32
	MOVD x_len+8(FP), R0
	MOVD x_base+0(FP), R1
	VMOVI $1, V31.B16 // Not zero.
	ZERO_SUMS
	EACH(ZEROS, DOUBLES4, DOUBLES1)
	FOLD_COUNT
	FMOVD F6, count+24(FP)
	RET

TEXT ·sumAboveNEON(SB), NOSPLIT, $0-48
	MOVD x_len+8(FP), R0
	MOVD x_base+0(FP), R1
	MOVD t+24(FP), R6
	BROADCAST(R6, V31)
	ZERO_SUMS
	EACH(ABOVE, DOUBLES4, DOUBLES1)
	FOLD(4)
	FOLD_COUNT
	FMOVD F4, sum+32(FP)
	FMOVD F6, count+40(FP)
	RET

// Products: dst is read through R1 and written through R9, v is R2, the matrix R3
// and the group R4. Its rows are R5 to R8, their weights V24 to V27 and their
// sums V16 to V23. V2 and V3 hold v, and V4 and V5 hold dst.

#define OPEN_ROWS(shift) \
	LDP (group_start+0)(R4), (R5, R6); LDP (group_start+16)(R4), (R7, R8); \
	ADD R5<<shift, R3, R5; ADD R6<<shift, R3, R6; ADD R7<<shift, R3, R7; ADD R8<<shift, R3, R8; \
	ADD $group_weight, R4, R3; VLD4R (R3), [V24.D2, V25.D2, V26.D2, V27.D2]; \
	ZERO(V16); ZERO(V17); ZERO(V18); ZERO(V19); ZERO(V20); ZERO(V21); ZERO(V22); ZERO(V23); \
	MOVD R1, R9

#define STORE_DOTS \
	FOLD(16); FOLD(18); FOLD(20); FOLD(22); \
	FSTPD (F16, F18), (group_dot+0)(R4); FSTPD (F20, F22), (group_dot+16)(R4)

#define DOT_ROW(a, b, w)     VFMLA V0.D2, V2.D2, a.D2; VFMLA V1.D2, V3.D2, b.D2
#define ADD_ROW(a, b, w)     VFMLA V0.D2, w.D2, V4.D2; VFMLA V1.D2, w.D2, V5.D2
#define DOT_ADD_ROW(a, b, w) DOT_ROW(a, b, w); ADD_ROW(a, b, w)

#define ROWS(ENTRIES, ROW) \
	ENTRIES(R5); ROW(V16, V17, V24); \
	ENTRIES(R6); ROW(V18, V19, V25); \
	ENTRIES(R7); ROW(V20, V21, V26); \
	ENTRIES(R8); ROW(V22, V23, V27)

#define DOT_ROWS(LOAD, STORE, ENTRIES)     LOAD(R2, V2, V3); ROWS(ENTRIES, DOT_ROW)
#define ADD_ROWS(LOAD, STORE, ENTRIES)     LOAD(R1, V4, V5); ROWS(ENTRIES, ADD_ROW); STORE(V4, V5, R9)
#define DOT_ADD_ROWS(LOAD, STORE, ENTRIES) LOAD(R2, V2, V3); LOAD(R1, V4, V5); ROWS(ENTRIES, DOT_ADD_ROW); STORE(V4, V5, R9)

TEXT ·dotRowsNEON(SB), NOSPLIT, $0-56
	MOVD v_len+8(FP), R0
	MOVD v_base+0(FP), R2
	MOVD a_base+24(FP), R3
	MOVD rows+48(FP), R4
	OPEN_ROWS(3)
	EACH_DOUBLE(DOT_ROWS)
	STORE_DOTS
	RET

TEXT ·dotRowsSingleNEON(SB), NOSPLIT, $0-56
	MOVD v_len+8(FP), R0
	MOVD v_base+0(FP), R2
	MOVD a_base+24(FP), R3
	MOVD rows+48(FP), R4
	OPEN_ROWS(2)
	EACH_SINGLE(DOT_ROWS)
	STORE_DOTS
	RET

TEXT ·addRowsNEON(SB), NOSPLIT, $0-56
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD a_base+24(FP), R3
	MOVD rows+48(FP), R4
	OPEN_ROWS(3)
	EACH_DOUBLE(ADD_ROWS)
	RET

TEXT ·addRowsSingleNEON(SB), NOSPLIT, $0-56
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD a_base+24(FP), R3
	MOVD rows+48(FP), R4
	OPEN_ROWS(2)
	EACH_SINGLE(ADD_ROWS)
	RET

TEXT ·dotAddRowsNEON(SB), NOSPLIT, $0-80
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD v_base+24(FP), R2
	MOVD a_base+48(FP), R3
	MOVD rows+72(FP), R4
	OPEN_ROWS(3)
	EACH_DOUBLE(DOT_ADD_ROWS)
	STORE_DOTS
	RET

TEXT ·dotAddRowsSingleNEON(SB), NOSPLIT, $0-80
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD v_base+24(FP), R2
	MOVD a_base+48(FP), R3
	MOVD rows+72(FP), R4
	OPEN_ROWS(2)
	EACH_SINGLE(DOT_ADD_ROWS)
	STORE_DOTS
	RET

// The matrix product: a tile is V8 to V31, a row of B is V0 to V3, and one of A is V4 to V6.

#define FMLS_LANE(m, l, n, d) WORD $(0x4fc05000 | (m)<<16 | (l)<<11 | (n)<<5 | (d))

#define ZERO4(a, b, c, d) ZERO(a); ZERO(b); ZERO(c); ZERO(d)
#define TILE_ROW(m, l, d) FMLS_LANE(m, l, 0, d); FMLS_LANE(m, l, 1, d+1); FMLS_LANE(m, l, 2, d+2); FMLS_LANE(m, l, 3, d+3)

// ADD_TILE_ROW adds four registers to the row at R9, and leaves after the last of R10 rows.
#define ADD_TILE_ROW(n) \
	VLD1 (R9), [V0.D2, V1.D2, V2.D2, V3.D2]; \
	FADD(n, 0, 0); FADD(n+1, 1, 1); FADD(n+2, 2, 2); FADD(n+3, 3, 3); \
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R9); \
	ADD R4, R9; SUB $1, R10; CBZ R10, stored

// A last tile of fewer than eight columns goes through the frame, an element at a time.
TEXT ·subtractTilesNEON(SB), NOSPLIT, $400-96
	MOVD c_len+8(FP), R0
	MOVD c_base+0(FP), R1
	MOVD b_base+48(FP), R3
	MOVD stride+72(FP), R4
	LSL  $3, R4

tile:
	MOVD a_base+24(FP), R2
	MOVD depth+88(FP), R5
	ZERO4(V8, V9, V10, V11); ZERO4(V12, V13, V14, V15); ZERO4(V16, V17, V18, V19)
	ZERO4(V20, V21, V22, V23); ZERO4(V24, V25, V26, V27); ZERO4(V28, V29, V30, V31)

step:
	VLD1.P 64(R3), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 48(R2), [V4.D2, V5.D2, V6.D2]
	TILE_ROW(4, 0, 8); TILE_ROW(4, 1, 12); TILE_ROW(5, 0, 16)
	TILE_ROW(5, 1, 20); TILE_ROW(6, 0, 24); TILE_ROW(6, 1, 28)
	SUB  $1, R5
	CBNZ R5, step

	MOVD R1, R9
	MOVD rows+80(FP), R10
	CMP  $8, R0
	BLT  narrow
	ADD_TILE_ROW(8); ADD_TILE_ROW(12); ADD_TILE_ROW(16)
	ADD_TILE_ROW(20); ADD_TILE_ROW(24); ADD_TILE_ROW(28)

stored:
	ADD  $64, R1
	SUB  $8, R0
	CBNZ R0, tile
	RET

narrow:
	MOVD   $sums-384(SP), R6
	MOVD   R6, R7
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R7)
	VST1.P [V12.D2, V13.D2, V14.D2, V15.D2], 64(R7)
	VST1.P [V16.D2, V17.D2, V18.D2, V19.D2], 64(R7)
	VST1.P [V20.D2, V21.D2, V22.D2, V23.D2], 64(R7)
	VST1.P [V24.D2, V25.D2, V26.D2, V27.D2], 64(R7)
	VST1.P [V28.D2, V29.D2, V30.D2, V31.D2], 64(R7)

row:
	MOVD R0, R7

element:
	SUB   $1, R7
	FMOVD (R6)(R7<<3), F0
	FMOVD (R9)(R7<<3), F1
	FADDD F0, F1
	FMOVD F1, (R9)(R7<<3)
	CBNZ  R7, element
	ADD   $64, R6
	ADD   R4, R9
	SUB   $1, R10
	CBNZ  R10, row
	RET

// subtractRows: dst is R1, the rows begin at R3, R4 bytes apart, and the scale is V16.
// The weights are R6 up to R7.
TEXT ·subtractRowsNEON(SB), NOSPLIT, $0-88
	MOVD dst_len+8(FP), R0
	MOVD dst_base+0(FP), R1
	MOVD weights_base+24(FP), R6
	MOVD weights_len+32(FP), R7
	ADD  R7<<3, R6, R7
	MOVD a_base+48(FP), R3
	MOVD stride+72(FP), R4
	LSL  $3, R4
	MOVD scale+80(FP), R5
	BROADCAST(R5, V16)

whole:
	CMP  $8, R0
	BLT  tail
	VLD1 (R1), [V8.D2, V9.D2, V10.D2, V11.D2]
	MOVD R3, R9
	MOVD R6, R10

wholeRow:
	CMP     R7, R10
	BEQ     wholeEnd
	VLD1    (R9), [V0.D2, V1.D2, V2.D2, V3.D2]
	FMOVD.P 8(R10), F4
	TILE_ROW(4, 0, 8)
	ADD     R4, R9
	B       wholeRow

wholeEnd:
	FMUL(16, 8, 8); FMUL(16, 9, 9); FMUL(16, 10, 10); FMUL(16, 11, 11)
	VST1.P [V8.D2, V9.D2, V10.D2, V11.D2], 64(R1)
	ADD    $64, R3
	SUB    $8, R0
	B      whole

tail:
	CBZ   R0, done
	FMOVD (R1), F8
	MOVD  R3, R9
	MOVD  R6, R10

tailRow:
	CMP     R7, R10
	BEQ     tailEnd
	FMOVD   (R9), F0
	FMOVD.P 8(R10), F4
	FMLS_LANE(4, 0, 0, 8)
	ADD     R4, R9
	B       tailRow

tailEnd:
	FMULD   F16, F8
	FMOVD.P F8, 8(R1)
	ADD     $8, R3
	SUB     $1, R0
	B       tail

done:
	RET
