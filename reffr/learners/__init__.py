"""Our own learners, which are not in the paper. Both start from A-CVRC's rules.

Start with `ensemble`, which is `algorithm="vote"`, and then `decision_list`, which is `"compact"`.
"""
