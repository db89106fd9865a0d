; An installer: it asks until the label is DISK2, and then opens a file of that disk.
%include "check.inc"
        mov dx, buffer
        dos 1A00h
ask:    mov cx, 8
        works 4E00h, 'a:\*.*'
        cmp byte [buffer + 1Eh + 4], '2'
        je found
        dos 0800h
        jmp ask
found:  works 3D00h, 'a:\two.dat'
        fails 2, 3D00h, 'a:\test.com'
        passed
