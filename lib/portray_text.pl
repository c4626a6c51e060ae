% library(portray_text): lists of codes that print as text. Loading it switches that on.

%! portray_text(+Boolean): the writer looks at this global variable
portray_text(Boolean) :-
    (   ( Boolean == true ; Boolean == false ) -> nb_setval('$portray_text', Boolean)
    ;   $wrong_type(boolean, Boolean, portray_text(Boolean))
    ).
