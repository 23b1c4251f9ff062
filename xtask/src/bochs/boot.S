/* The firmware of the emulated machine: from reset to 64-bit mode, and the ways into and out of the program. */
	.set	PML4, 0x1000
	.set	PDPT, 0x2000
	.set	LOW_PD, 0x3000
	.set	ALL_PDPT, 0x4000
	.set	ALL_PD, 0x5000
	.set STACK, 0x80000

	.section .reset, "ax"
	.code16
	ljmp	$0xf000, $0

	.section .start, "ax"
start:	cli
	lgdtl	%cs:gdt_pointer - start
	mov	$0x31, %eax
	mov	%eax, %cr0
	ljmpl	$0x18, $1f
	.code32
1:	mov	$0x10, %eax
	mov	%eax, %ds
	mov	%eax, %es
	mov	%eax, %ss
	cld
	xor	%eax, %eax
	xor	%edi, %edi
	mov	$STACK / 4, %ecx
	rep	stosl
	/* The first 2 MiB are the kernel's. All of memory shows again at 0xffff800000000000. */
	movl	$PDPT + 7, PML4
	movl	$LOW_PD + 7, PDPT
	movl	$0x83, LOW_PD
	movl	$ALL_PDPT + 3, PML4 + 8 * 256
	movl	$ALL_PD + 3, ALL_PDPT
	mov	$0x83, %eax
	mov	$ALL_PD, %edi
2:	mov	%eax, (%edi)
	add	$0x200000, %eax
	add	$8, %edi
	cmp	$ALL_PD + 4096, %edi
	jb	2b
	/* PAE, OSFXSR, OSXMMEXCPT */
	mov	$0x620, %eax
	mov	%eax, %cr4
	mov	$PML4, %eax
	mov	%eax, %cr3
	/* long mode, syscall */
	mov	$0xc0000080, %ecx
	mov	$0x101, %eax
	xor	%edx, %edx
	wrmsr
	mov	$0x80010033, %eax
	mov	%eax, %cr0
	ljmp	$0x08, $3f
	.code64
3:	mov	$STACK, %esp
	call	boot

	.balign	8
gdt:	.quad	0, 0x00af9b000000ffff, 0x00cf93000000ffff, 0x00cf9b000000ffff
gdt_pointer:
	.word	31
	.long	gdt

	.text
	.globl	on_syscall, on_exceptions, resume
/* Both ways in build a `struct frame`. A system call has the cause 256. */
on_syscall:
	mov	%rsp, program_stack
	mov	$STACK, %esp
	push	$0x1b
	pushq	program_stack
	push	%r11
	push	$0x23
	push	%rcx
	push	$0
	push	$256
	jmp	enter
	.balign	16
/* One entry in every 16 bytes. Each pushes an error code, unless the processor has. */
on_exceptions:
	.set	n, 0
	.rept	32
	.if	n != 8 && n != 17 && (n < 10 || n > 14)
	push	$0
	.endif
	push	$n
	jmp	enter
	.balign	16
	.set	n, n + 1
	.endr
enter:	.irp	r, r15,r14,r13,r12,r11,r10,r9,r8,rbp,rdi,rsi,rdx,rcx,rbx,rax
	push	%\r
	.endr
	cld
	mov	%rsp, %rdi
	call	trap
	mov	%rsp, %rdi
resume:	mov	%rdi, %rsp
	.irp	r, rax,rbx,rcx,rdx,rsi,rdi,rbp,r8,r9,r10,r11,r12,r13,r14,r15
	pop	%\r
	.endr
	add	$16, %rsp
	iretq
	.lcomm	program_stack, 8
