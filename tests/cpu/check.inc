; For programs that check themselves. The exit code is the number of the first check that fails.
%assign checks 0
%macro expect 2                         ; actual, wanted
%assign checks checks + 1
        cmp %1, %2
        je short %%good
        mov ax, 4C00h + checks
        int 21h
%%good:
%endmacro

%macro pass 0
        mov ax, 4C00h
        int 21h
%endmacro

%macro hook 2                           ; vector, handler
        mov ax, 2500h + %1
        mov dx, %2
        int 21h
%endmacro
