; Runs each 386 instruction on 300 sets of values, and prints a checksum of the registers, the
; memory and the defined flags. wide.txt is what DOSBox 0.74-3 prints.
        cpu 386
        org 100h
ALL     equ 8D5h
LOGIC   equ 8C5h
SHIFT   equ 0C5h
CARRIES equ 801h
%macro try 2-*                          ; defined flags, instructions
        mov word [defined], %1
        mov word [routine], %%run
        call sweep
        mov dx, %%name
        mov ah, 9
        int 21h
        jmp %%next
%%run:
%rep %0 - 1
%rotate 1
        %1
%endrep
        ret
%defstr text %1
%%name: db ' ', text, 13, 10, '$'
%%next:
%endmacro
%macro steps 1-*
%rep %0
        %1
%rotate 1
%endrep
%endmacro
%macro each_form 2
        try %1, {%2 eax, ebx}
        try %1, {%2 dword [si], -3}
        try %1, {%2 edx, [gs:esi+edi*4-12]}
%endmacro
%macro each_count 2
        try %1, {%2 eax, cl}
        try %1 | 800h, {%2 dword [si], 1}
        try %1, {%2 ebx, 13}
%endmacro
        push ds
        pop fs
        push ds
        pop gs
        each_form ALL, add
        each_form ALL, adc
        each_form ALL, sub
        each_form ALL, sbb
        each_form ALL, cmp
        each_form LOGIC, and
        each_form LOGIC, or
        each_form LOGIC, xor
        each_form LOGIC, test
        each_form ALL, mov
        each_count SHIFT, shl
        each_count SHIFT, shr
        each_count SHIFT, sar
        each_count SHIFT, rol
        each_count SHIFT, ror
        each_count SHIFT, rcl
        each_count SHIFT, rcr
        try ALL, {inc eax}
        try ALL, {dec dword [fs:si]}
        try ALL, {neg ebx}
        try ALL, {not edx}
        try CARRIES, {mul ebx}
        try CARRIES, {imul dword [si]}
        try 0, {imul eax, ebx}             ; DOSBox sets overflow for products that just fit.
        try 0, {imul ax, [si]}
        try CARRIES, {imul edx, [si], -77777}
        try 0, {shr edx, 1}, {bts ebx, 31}, div ebx
        try 0, {sar edx, 3}, {bts ebx, 30}, {btr ebx, 31}, idiv ebx
        try 0, cdq, {or ebx, 2}, {and bl, 0FEh}, idiv ebx
        try SHIFT, {shld eax, ebx, cl}
        try SHIFT, {shrd [si], edx, 7}
        try SHIFT, {shld ax, bx, 5}
        try SHIFT, {shrd dx, ax, 15}
        try 1, {bt eax, ebx}
        try 1, {btc word [si], 27}
        try 1, {sar ebx, 26}, {bts [si+4], ebx}
        try 1, {sar bx, 10}, {btr [si+4], bx}
        try 40h, {bsf eax, ebx}
        try 40h, {bsr dx, [si]}
        try ALL, {movzx eax, bh}
        try ALL, {movzx edx, word [si]}
        try ALL, {movsx ax, byte [si]}
        try ALL, {movsx ebx, ax}
        try ALL, cwde, cdq
        try ALL, {xchg eax, ebx}, {xchg [si], edx}
        try ALL, {lea eax, [ebx+edx*8-5]}
        try ALL, {lea ax, [eax*2+ecx+100000]}
        try ALL, {lea edx, [bx+si-1]}
        try ALL, seto al, setb ah, sete bl, setbe bh, sets dl, setp dh, setl cl, setg [si]
        try ALL, {push dword -2}, {push dword [si]}, pop eax, pop dword [si+4]
        try ALL, pushad, {xor eax, ebx}, {mov bp, sp}, {mov [bp+20], eax}, popad
        try ALL, pushfd, pop eax, {push dword 0AD5h}, popfd
        try ALL, {push fs}, {lfs eax, [si]}, {mov bx, fs}, pop fs
        try ALL, {o32 push ds}, o32 pop gs, {mov ax, gs}, {mov bx, ds}, {sub ax, bx}, {mov bx, ax}
        try ALL, {enter 6, 0}, {mov ax, bp}, {sub ax, sp}, leave
        try ALL, {lea di, [si+4]}, movsd, lodsd, stosd
        try ALL, {lea edi, [si+1]}, {mov ecx, 2}, a32 rep movsd
        try ALL, {lea di, [si+4]}, {mov cx, 2}, repne cmpsd
        try ALL, {mov di, si}, {mov cx, 3}, repe scasd
        try ALL, {and ecx, 10003h}, inc ecx, {a32 loop $}
        try ALL, jecxz $+5, inc ebx, {jl near $+6}, not eax
        mov ax, 4C00h
        int 21h

sweep:  mov dword [seed], 1
        mov dword [sum], 0
        mov word [left], 300
.set:   mov di, memory
.fill:  call value
        stosd
        cmp di, memory + 28
        jb .fill
        call value
        and ax, ALL
        or ah, 2
        push ax
        mov eax, [memory + 12]
        mov ebx, [memory + 16]
        mov ecx, [memory + 20]
        mov edx, [memory + 24]
        mov esi, memory
        mov edi, 4
        popf
        call [routine]
        pushf
        pop bp
        and bp, [defined]
        steps push eax, push ebx, push ecx, push edx, push si, push di, push bp, push word 0
        steps {push dword [memory]}, {push dword [memory + 4]}, {push dword [memory + 8]}
        mov cx, 9
.fold:  pop eax
        add eax, [sum]
        imul eax, 31
        rol eax, 5
        mov [sum], eax
        loop .fold
        dec word [left]
        jnz .set
        mov cx, 8
.digit: rol dword [sum], 4
        mov al, [sum]
        and al, 15
        cmp al, 10
        sbb al, 69h
        das
        mov dl, al
        mov ah, 2
        int 21h
        loop .digit
        ret

; A random value, and one time in four an edge case.
value:  imul eax, [seed], 1664525
        add eax, 1013904223
        mov [seed], eax
        rol eax, 13
        test ah, 18h
        jnz .done
        movzx ebx, al
        and bl, 7
        mov eax, [edges + ebx * 4]
.done:  ret

edges:   dd 0, 1, -1, 80000000h, 7FFFFFFFh, 0FFFFh, 8000h, 10000h
defined: dw 0
routine: dw 0
left:    dw 0
seed:    dd 0
sum:     dd 0
memory:  times 28 db 0
