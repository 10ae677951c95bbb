"""Our own learners, which are not in the paper. Both start from A-CVRC's rules.

A-CVRC gives each row a cube that reaches to its nearest *enemy*, a row of another class. The cube
uses only a *reduct*: a minimal set of columns that keeps that distance. It keeps a cover of those.

Start with `ensemble`, which is `algorithm="vote"`, and then `decision_list`, which is `"compact"`.
"""
